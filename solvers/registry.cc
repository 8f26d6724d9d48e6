#include "solvers/registry.h"

#include <vector>

#include "solvers/capacity/auto/auto.h"
#include "solvers/capacity/dsa.h"
#include "solvers/capacity/greedy.h"
#include "solvers/capacity/la_dcop/la_dcop.h"
#include "solvers/coalition/auto/auto.h"
#include "solvers/coalition/bounded/types.h"
#include "solvers/coalition/dsa/dsa.h"
#include "solvers/coalition/fms/fms.h"
#include "solvers/coalition/sdpop/sdpop.h"
#include "solvers/deadline/auto/auto.h"
#include "solvers/deadline/d_cts.h"
#include "solvers/deadline/dsa_sdp.h"
#include "solvers/deadline/nearest.h"
#include "solvers/growth/auto/auto.h"
#include "solvers/growth/paper/binary_max_sum.h"
#include "solvers/growth/paper/rt_lff.h"
#include "solvers/growth/paper/simple_rules.h"

namespace muster {

std::span<const SolverType> AllSolvers() {
  static const auto* const solvers = new std::vector<SolverType>{
      // Deadline.
      DeadlineAutoType(),
      DCtsType(),
      DsaSdpType(),
      NearestType(),
      // Growth.
      GrowthAutoType(),
      BinaryMaxSumType(),
      RtLffType(),
      UniformType(),
      AllOnOneType(),
      // Coalition.
      CoalitionAutoType(),
      BnbFmsType(),
      FmsType(),
      CoalitionDsaType(),
      OpgaType(),
      SdpopType(),
      BmsType(),
      BfmsType(),
      GreedyBfmsType(),
      // Capacity.
      CapacityAutoType(),
      LaDcopType(),
      CapacityDsaType(),
      CapacityGreedyType(),
  };
  return *solvers;
}

}  // namespace muster
