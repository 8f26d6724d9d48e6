#include "cli/flags/command.h"

#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cmath>
#include <iostream>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "report/text.h"

namespace muster {
namespace {

absl::Status NotA(const std::string& text, const char* kind) {
  return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not ", kind));
}

template <typename Integer>
absl::Status ParseInteger(const std::string& text, Integer& value, const char* kind) {
  return absl::SimpleAtoi(text, &value) ? absl::OkStatus() : NotA(text, kind);
}

void PrintError(const absl::Status& status) {
  std::cerr << absl::StatusCodeToString(status.code()) << ": " << Printable(std::string{status.message()}) << '\n';
}

// Explains arguments that made no sense, in terms of the innermost subcommand that they reached.
absl::Status UsageError(const CLI::App& program, std::string cause) {
  const CLI::App* command = &program;
  std::string path = program.get_name();
  while (!command->get_subcommands().empty()) {
    command = command->get_subcommands().front();
    absl::StrAppend(&path, " ", command->get_name());
  }
  if (const std::vector<std::string> extra = program.remaining(true); !extra.empty()) {
    cause = absl::StrCat("`", path, "` does not know \"", extra.front(), "\"");
  }
  return absl::InvalidArgumentError(absl::StrCat(cause, "; see `", path, " --help`"));
}

}  // namespace

absl::Status ParseFlag(const std::string& text, std::string& value) {
  value = text;
  return absl::OkStatus();
}

absl::Status ParseFlag(const std::string& text, double& value) {
  return absl::SimpleAtod(text, &value) && std::isfinite(value) ? absl::OkStatus() : NotA(text, "a finite number");
}

absl::Status ParseFlag(const std::string& text, int& value) { return ParseInteger(text, value, "a whole number"); }

absl::Status ParseFlag(const std::string& text, int64_t& value) { return ParseInteger(text, value, "a whole number"); }

absl::Status ParseFlag(const std::string& text, uint64_t& value) {
  return ParseInteger(text, value, "a whole number of 0 or more");
}

Flag Flag::Required() { return Flag(option_->required()); }
Flag Flag::Env(const std::string& variable) { return Flag(option_->envname(variable)); }
Flag Flag::ValueName(const std::string& name) { return Flag(option_->type_name(name)); }
Flag Flag::CommaSeparated() { return Flag(option_->delimiter(',')); }
Flag Flag::Excludes(Flag other) { return Flag(option_->excludes(other.option_)); }
Flag Flag::Under(const std::string& heading) { return Flag(option_->group(heading)); }

int Command::Main(int argc, const char* const* argv, const std::string& description, void (*declare)(Command)) {
  CLI::App program(description, "muster");
  program.set_version_flag("--version", "muster " MUSTER_VERSION);
  program.get_formatter()->column_width(36);
  std::function<absl::Status()> chosen;
  declare(Command(&program, &chosen));
  if (argc <= 1) {
    std::cerr << program.help();
    return 2;
  }
  for (const std::string& argument : std::vector<std::string>(argv + 1, argv + argc)) {
    // The API's strings are UTF-8, but a file's name need not be.
    if (ValidTextLength(argument) < argument.size() && access(argument.c_str(), F_OK) != 0) {
      PrintError(NotA(argument, "UTF-8 text"));
      return 2;
    }
  }
  try {
    program.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return program.exit(error);  // --help or --version
    PrintError(UsageError(program, error.what()));
    return 2;
  }
  if (!chosen) {
    PrintError(UsageError(program, "a subcommand is required"));
    return 2;
  }
  absl::Status status = chosen();
  if (!std::cout.flush()) status.Update(absl::DataLossError("could not write to standard output"));
  if (status.ok()) return 0;
  PrintError(status);
  return 1;
}

Command Command::Subcommand(const std::string& name, const std::string& description, const std::string& heading) {
  app_->require_subcommand(0, 1);
  return {app_->add_subcommand(name, description)->group(heading)->footer(std::string()), chosen_};
}

void Command::Examples(const std::vector<std::string>& lines) {
  app_->footer(absl::StrCat("Examples:\n  ", absl::StrJoin(lines, "\n  ")));
}

void Command::Runs(std::function<absl::Status()> run) {
  // A subcommand's callback comes before its parent's, and wins.
  app_->callback([chosen = chosen_, run = std::move(run)] {
    if (!*chosen) *chosen = run;
  });
}

Flag Command::Add(const std::string& name, bool& value, const std::string& help) {
  return Flag(app_->add_flag(name, value, help));
}

Flag Command::AddSwitch(const std::string& name, const std::string& help, std::function<void()> on_given) {
  return Flag(app_->add_flag_callback(name, std::move(on_given), help));
}

std::vector<std::string> Command::GivenFlags() const {
  std::vector<std::string> names;
  for (const CLI::Option* option : app_->get_options()) {
    if (option->nonpositional() && option->count() > 0) names.push_back(option->get_name());
  }
  return names;
}

Flag Command::AddParsed(const std::string& name, const std::string& help, const std::string& shown_default,
                        bool repeatable, std::function<absl::Status(const std::string&)> parse) {
  CLI::callback_t parse_all = [name, parse = std::move(parse)](const CLI::results_t& texts) {
    for (const std::string& text : texts) {
      if (const absl::Status status = parse(text); !status.ok()) {
        throw CLI::ValidationError(name, std::string{status.message()});
      }
    }
    return true;
  };
  CLI::Option* option = app_->add_option(name, std::move(parse_all), help);
  if (option->nonpositional()) option->type_name("VALUE")->default_str(shown_default);
  if (repeatable) option->expected(1, -1)->allow_extra_args(!option->nonpositional())->take_all();
  return Flag(option);
}

std::string Command::Shown(double value) { return FormatNumber(value); }

}  // namespace muster
