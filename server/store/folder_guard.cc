#include "server/store/folder_guard.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace muster {

absl::StatusOr<std::unique_ptr<FolderGuard>> FolderGuard::Acquire(const std::string& folder) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::create_directories(folder, error)) fs::permissions(folder, fs::perms::owner_all, error);
  const int file = error ? -1 : open((folder + "/muster.lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
  if (file < 0) {
    return absl::FailedPreconditionError(error ? error.message() : std::generic_category().message(errno));
  }
  std::unique_ptr<FolderGuard> guard(new FolderGuard(file));
  if (flock(file, LOCK_EX | LOCK_NB) != 0) {
    return absl::FailedPreconditionError(
        errno == EWOULDBLOCK ? "another server has it open"
                             : absl::StrCat("it cannot be locked: ", std::generic_category().message(errno)));
  }
  // A power cut may leave the file empty or zeroed, which counts as 0 commits.
  std::array<char, 32> text{};
  if (pread(file, text.data(), text.size() - 1, 0) <= 0 || !absl::SimpleAtoi(text.data(), &guard->recorded_commits_)) {
    guard->recorded_commits_ = 0;
  }
  return guard;
}

FolderGuard::~FolderGuard() { close(file_); }

void FolderGuard::RecordCommits(int64_t commits) const {
  const std::string text = absl::StrFormat("%19d\n", commits);
  [[maybe_unused]] const ssize_t written = pwrite(file_, text.data(), text.size(), 0);
}

}  // namespace muster
