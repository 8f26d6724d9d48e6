#include "experiments/bounded/graphs.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/random.h"

namespace muster::bounded {
namespace {

constexpr size_t kDegree = 3;

class GraphMaker {
 public:
  GraphMaker(uint64_t seed, bool scale_free) : random_(seed), scale_free_(scale_free) {}

  Change Agent(size_t degree) {
    AddAgent change{{.id = absl::StrCat("a", agents_)}};
    urn_.push_back(agents_++);
    for (const size_t place : Distinct(degree, [this] { return random_.Below(tasks_.size()); })) {
      Made& task = tasks_[place];
      change.candidacies.push_back({.task = task.id, .value_table = Values(task)});
      ++task.candidates;
    }
    return change;
  }

  Change Task(size_t degree, double least = 0, double most = 1) {
    const Made& made = tasks_.emplace_back(Made{absl::StrCat("t", tasks_made_++), degree, least, most});
    TaskSpec task{.id = made.id, .value_table = Values(made)};
    task.value_table[0] = 0;
    for (const size_t agent : Distinct(degree, [this] { return urn_[random_.Below(urn_.size())]; })) {
      task.candidates.push_back({absl::StrCat("a", agent)});
      if (scale_free_) urn_.push_back(agent);
    }
    return AddTask{std::move(task)};
  }

  Change Removal() {
    std::swap(tasks_[random_.Below(tasks_.size())], tasks_.back());
    RemoveTask change{tasks_.back().id};
    tasks_.pop_back();
    return change;
  }

 private:
  struct Made {
    std::string id;
    size_t candidates = 0;
    double least = 0;
    double most = 0;
  };

  template <typename Draw>
  static std::vector<size_t> Distinct(size_t count, const Draw& draw) {
    std::vector<size_t> drawn;
    while (drawn.size() < count) {
      if (const size_t next = draw(); std::ranges::count(drawn, next) == 0) drawn.push_back(next);
    }
    return drawn;
  }

  // One for each team of the task's candidates.
  std::vector<double> Values(const Made& task) {
    std::vector<double> values(size_t{1} << task.candidates);
    for (double& value : values) value = random_.Uniform(task.least, task.most);
    return values;
  }

  Random random_;
  bool scale_free_;
  size_t agents_ = 0;
  size_t tasks_made_ = 0;
  std::vector<size_t> urn_;  // Of agents.
  std::vector<Made> tasks_;
};

}  // namespace

Script GrowingGraph(const GrowthShape& shape, uint64_t seed) {
  constexpr size_t kAtFirst = 5;
  GraphMaker maker(seed, false);
  Script script(1);
  for (const size_t degree : {size_t{0}, kDegree}) {
    const bool tasks = (degree > 0) == shape.degree_of_tasks;
    for (size_t i = 0; i < kAtFirst; ++i) script[0].push_back(tasks ? maker.Task(degree) : maker.Agent(degree));
  }
  for (size_t i = 0; i < shape.additions; ++i) {
    const bool agent = shape.agents_only || i % 2 == 0;
    script.push_back({agent ? maker.Agent(kDegree) : maker.Task(kDegree, shape.least_added, shape.least_added + 0.5)});
  }
  return script;
}

Script ChurningGraph(const ChurnShape& shape, uint64_t seed) {
  GraphMaker maker(seed, shape.scale_free);
  Script script(1);
  // The agents arrive with the tasks, so that the early ones of a scale-free graph become its hubs.
  const size_t at_first = shape.scale_free ? kDegree : shape.tasks;
  for (size_t i = 0; i < at_first; ++i) script[0].push_back(maker.Agent(0));
  for (size_t i = 0; i < shape.tasks; ++i) {
    script[0].push_back(maker.Task(kDegree));
    if (at_first + i < shape.tasks) script[0].push_back(maker.Agent(0));
  }
  for (size_t i = 0; i < shape.changes; ++i) script.push_back({i % 2 == 0 ? maker.Task(kDegree) : maker.Removal()});
  return script;
}

}  // namespace muster::bounded
