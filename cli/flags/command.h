// What a subcommand needs to declare its flags. CLI11 does the work, behind this header because it is slow to compile.
//
//   void AddSolveCommand(Command program) {
//     Command command = program.Subcommand("solve", "Solve a problem file");
//     auto& flags = command.Runs(&RunSolve);  // absl::Status RunSolve(const SolveFlags&)
//     command.Add("file", flags.file, "The problem").Required();
//     command.Add("--seed", flags.seed, "Seeds the solver");
//     command.Examples({"muster solve city.json --seed 7"});
//   }
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
class Option;
}  // namespace CLI

namespace muster {

// The types that a flag's value can have. Numbers are decimal and finite.
absl::Status ParseFlag(const std::string& text, std::string& value);
absl::Status ParseFlag(const std::string& text, double& value);
absl::Status ParseFlag(const std::string& text, int& value);
absl::Status ParseFlag(const std::string& text, int64_t& value);
absl::Status ParseFlag(const std::string& text, uint64_t& value);

// A handle on a flag or a positional argument.
class Flag {
 public:
  explicit Flag(CLI::Option* option) : option_(option) {}

  Flag Required();
  // The environment variable that gives the value when the command line does not.
  Flag Env(const std::string& variable);
  // What the help calls the value, such as "SECONDS".
  Flag ValueName(const std::string& name);
  // Lets a repeatable flag also take a list with commas.
  Flag CommaSeparated();
  Flag Excludes(Flag other);
  // Lists it in the help under a heading other than "Options".
  Flag Under(const std::string& heading);

 private:
  CLI::Option* option_;
};

// A handle on the program or one of its subcommands. Not thread-safe.
class Command {
 public:
  // Lets `declare` add subcommands, then runs the one that the arguments name. An error is printed to standard error as
  // "CODE: message". Returns the exit status: 0, 1 if the subcommand failed, or 2 if the arguments made no sense.
  static int Main(int argc, const char* const* argv, const std::string& description, void (*declare)(Command));

  // `heading` is the one under which the parent's help lists it.
  Command Subcommand(const std::string& name, const std::string& description, const std::string& heading = "Commands");

  // Command lines for the end of the help.
  void Examples(const std::vector<std::string>& lines);

  // Says what the command does, and returns the flags that `run` will get, which live as long as the command.
  template <typename Flags>
  Flags& Runs(absl::Status (*run)(const Flags&)) {
    auto flags = std::make_shared<Flags>();
    Runs([run, flags] { return run(*flags); });
    return *flags;
  }
  void Runs(std::function<absl::Status()> run);

  // `name` is like "--seed", or like "file" for a positional argument. The help shows the present value as the default.
  template <typename T>
  Flag Add(const std::string& name, T& value, const std::string& help) {
    return AddParsed(name, help, Shown(value), false, [&value](const auto& text) { return ParseFlag(text, value); });
  }
  template <typename T>
  Flag Add(const std::string& name, std::optional<T>& value, const std::string& help) {
    return AddParsed(name, help, "", false, [&value](const auto& text) { return ParseFlag(text, value.emplace()); });
  }
  // A repeatable flag. `values` starts empty.
  template <typename T>
  Flag Add(const std::string& name, std::vector<T>& values, const std::string& help) {
    return AddParsed(name, help, "", true,
                     [&values](const auto& text) { return ParseFlag(text, values.emplace_back()); });
  }
  // A switch, which takes no value.
  Flag Add(const std::string& name, bool& value, const std::string& help);
  Flag AddSwitch(const std::string& name, const std::string& help, std::function<void()> on_given);

  // Once the command runs: the names of the flags that were given, such as "--seed".
  std::vector<std::string> GivenFlags() const;

  // A flag of any other type: `parse` gets each value that is given.
  Flag AddParsed(const std::string& name, const std::string& help, const std::string& shown_default, bool repeatable,
                 std::function<absl::Status(const std::string&)> parse);

 private:
  Command(CLI::App* app, std::function<absl::Status()>* chosen) : app_(app), chosen_(chosen) {}

  static std::string Shown(const std::string& value) { return value; }
  static std::string Shown(double value);

  CLI::App* app_;
  std::function<absl::Status()>* chosen_;  // Where parsing leaves the action to run.
};

}  // namespace muster
