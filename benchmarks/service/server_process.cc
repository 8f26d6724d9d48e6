#include "benchmarks/service/server_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"

namespace muster {

absl::StatusOr<std::unique_ptr<ServerProcess>> ServerProcess::Start(const std::vector<std::string>& flags) {
  namespace fs = std::filesystem;
  std::string folder = fs::temp_directory_path() / "muster-benchmark-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) return absl::InternalError("cannot make " + folder);
  std::unique_ptr<ServerProcess> server(new ServerProcess);
  server->folder_ = folder;

  std::vector<std::string> words = {fs::read_symlink("/proc/self/exe").parent_path() / "muster", "serve",
                                    "--listen=127.0.0.1:0", "--http=127.0.0.1:0"};
  words.insert(words.end(), flags.begin(), flags.end());
  std::vector<char*> arguments(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "log", O_WRONLY | O_CREAT, 0600);
  const int error = posix_spawn(&server->pid_, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return absl::InternalError("cannot start " + words[0]);

  const std::string key = R"("grpc":")";
  std::string line;
  for (int tries = 0; tries < 1000; ++tries, absl::SleepFor(absl::Milliseconds(10))) {
    std::getline(std::ifstream(server->folder_ / "log"), line);
    if (const size_t at = line.find(key); at != std::string::npos) {
      server->address_ = line.substr(at + key.size(), line.find('"', at + key.size()) - at - key.size());
      return server;
    }
  }
  return absl::InternalError("the server did not start: " + line);
}

ServerProcess::~ServerProcess() {
  if (pid_ > 0) {
    kill(pid_, SIGTERM);
    waitpid(pid_, nullptr, 0);
  }
  std::filesystem::remove_all(folder_);
}

double ServerProcess::ResidentMegabytes() const {
  double mapped_pages = 0;
  double resident_pages = 0;
  std::ifstream(absl::StrCat("/proc/", pid_, "/statm")) >> mapped_pages >> resident_pages;
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

double ServerProcess::PeakMegabytes() const {
  std::ifstream status(absl::StrCat("/proc/", pid_, "/status"));
  double kibibytes = HUGE_VAL;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes * 1024 / 1e6;
}

double ServerProcess::DiskMegabytes() const {
  double bytes = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder_)) {
    if (entry.is_regular_file()) bytes += static_cast<double>(entry.file_size());
  }
  return bytes / 1e6;
}

}  // namespace muster
