#include "solvers/coalition/bounded/types.h"

#include <memory>

#include "solvers/coalition/bounded/bounded_max_sum.h"

namespace muster {
namespace {

template <bounded::Upkeep upkeep>
std::unique_ptr<Solver> MakeBounded(const SolverContext& context) {
  bounded::Options options{.upkeep = upkeep, .broadcast = context.parameters.at("broadcast") != 0};
  if (upkeep == bounded::Upkeep::kIncremental) options.depth = static_cast<int>(context.parameters.at("k"));
  return std::make_unique<bounded::BoundedMaxSum>(context, options);
}

ParameterSpec BroadcastSpec() {
  return {"broadcast", 0, 0, 1, true, "1: the root sends the bound back down to every node, as in the paper"};
}

}  // namespace

SolverType BmsType() {
  return {.model = Model::kCoalition,
          .name = "bms",
          .help = "Bounded Max-Sum: max-sum on a spanning tree that GHS builds again after each change; proves a bound",
          .parameters = {BroadcastSpec()},
          .make = &MakeBounded<bounded::Upkeep::kRebuild>};
}

SolverType BfmsType() {
  return {.model = Model::kCoalition,
          .name = "bfms",
          .help = "Bounded Fast-Max-Sum: iGHS repairs the tree around each change; proves a bound",
          .parameters = {{"k", static_cast<double>(bounded::Options().depth), 1, 1000, true,
                          "How many hops around a change the tree is rebuilt"},
                         BroadcastSpec()},
          .make = &MakeBounded<bounded::Upkeep::kIncremental>};
}

SolverType GreedyBfmsType() {
  return {.model = Model::kCoalition,
          .name = "greedy-bfms",
          .help = "Bounded Fast-Max-Sum in which a new node joins the tree by its heaviest edge; proves a bound",
          .parameters = {BroadcastSpec()},
          .make = &MakeBounded<bounded::Upkeep::kGreedy>};
}

}  // namespace muster
