// A real PostgreSQL server in a temporary folder.
#pragma once

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>

#include "absl/time/clock.h"
#include "server/store/postgres.h"

namespace muster {

class TestPostgres {
 public:
  // The URL of a database without tables. All tests of a process share the server.
  static std::string EmptyDatabase() {
    static const TestPostgres server;
    Connect(server.url_)->Run("DROP SCHEMA public CASCADE; CREATE SCHEMA public").value();
    return server.url_;
  }

  static std::unique_ptr<Postgres> Connect(const std::string& url) {
    return Postgres::Open(url, absl::Seconds(60)).value();
  }

  TestPostgres(const TestPostgres&) = delete;
  TestPostgres& operator=(const TestPostgres&) = delete;

 private:
  TestPostgres() {
    url_ = "postgres://muster@/postgres?host=" + std::string(mkdtemp(folder_.data()));
    std::string script = MUSTER_POSTGRES_SCRIPT;
    const std::array<char*, 3> arguments = {script.data(), folder_.data(), nullptr};
    bool is_running = posix_spawn(&process_, script.c_str(), nullptr, nullptr, arguments.data(), environ) == 0;
    while (is_running && !Connect(url_)->Run("SELECT 1").ok()) {
      absl::SleepFor(absl::Milliseconds(20));
      is_running = waitpid(process_, nullptr, WNOHANG) == 0;
    }
    if (!is_running) throw std::runtime_error("PostgreSQL did not start; see " + folder_);
  }

  ~TestPostgres() {
    kill(process_, SIGQUIT);
    waitpid(process_, nullptr, 0);
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  std::string folder_ = "/tmp/muster-postgres-XXXXXX";  // A socket's path has to be short.
  std::string url_;
  pid_t process_ = 0;
};

}  // namespace muster
