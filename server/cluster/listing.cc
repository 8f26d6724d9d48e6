#include "server/cluster/listing.h"

#include <atomic>
#include <deque>
#include <utility>

#include "server/live/names.h"

namespace muster {
namespace {

constexpr auto kLongestListWait = std::chrono::seconds(1);

// Fills one page from the owners' answers. Take may be called concurrently, because each name has one owner, so no two
// calls write the same entry.
class PageCollector {
 public:
  struct Part {
    Part(std::shared_ptr<Peer> peer, const grpc::CallbackServerContext& caller)
        : call(std::move(peer), "ListInstances", caller) {}

    PeerCall call;
    grpc::ByteBuffer answer;
  };

  PageCollector(const std::vector<Ownership>& page, v1::ListInstancesResponse& out, Instance::Done done)
      : done_(std::move(done)) {
    for (const Ownership& where : page) {
      v1::InstanceSummary& summary = *out.add_instances();
      summary.set_instance(where.instance);
      summaries_[{where.owner.id, where.instance}] = &summary;
    }
  }

  Part& AddPart(std::shared_ptr<Peer> peer, const grpc::CallbackServerContext& caller) {
    ++missing_;
    return parts_.emplace_back(std::move(peer), caller);
  }

  // Once for each part, and once for this replica after the last part has been added.
  void Take(int64_t owner, const v1::ListInstancesResponse& answer) {
    for (const v1::InstanceSummary& summary : answer.instances()) {
      const auto found = summaries_.find(std::pair(owner, summary.instance()));
      if (found != summaries_.end()) *found->second = summary;
    }
    if (--missing_ == 0) std::exchange(done_, nullptr)(absl::OkStatus());
  }

 private:
  Instance::Done done_;
  std::map<std::pair<int64_t, std::string>, v1::InstanceSummary*> summaries_;
  std::deque<Part> parts_;
  std::atomic<int> missing_ = 1;
};

}  // namespace

void ListCluster(const v1::ListInstancesRequest& request, const grpc::CallbackServerContext& caller, Leases& leases,
                 Peers& peers, const Directory& directory, int64_t me, v1::ListInstancesResponse& out,
                 Instance::Done done) {
  const absl::StatusOr<Page> wanted = ReadPage(request);
  if (!wanted.ok() || !IsNameText(request.prefix())) return done(wanted.status());
  absl::StatusOr<std::vector<Ownership>> page = leases.List(request.prefix(), wanted->after, wanted->size + 1);
  if (!page.ok()) return done(page.status());
  if (std::ssize(*page) > wanted->size) {
    page->pop_back();
    out.set_next_page_token(PageTokenAfter(page->back().instance));
  }

  // An owner's names on this page are the first of its own list.
  std::map<int64_t, std::pair<Replica, int>> owners;
  for (const Ownership& where : *page) {
    if (where.owner.id == 0 || where.owner.id == me) continue;
    ++owners.try_emplace(where.owner.id, where.owner, 0).first->second.second;
  }
  const auto collector = std::make_shared<PageCollector>(*page, out, std::move(done));
  for (const auto& [id, share] : owners) {
    v1::ListInstancesRequest part_request = request;
    part_request.set_page_size(share.second);
    const grpc::Slice slice(part_request.SerializeAsString());
    const auto bytes = std::make_shared<grpc::ByteBuffer>(&slice, 1);
    PageCollector::Part& part = collector->AddPart(peers.Get(share.first), caller);
    part.call.context().set_deadline(std::chrono::system_clock::now() + kLongestListWait);
    part.call.Unary(*bytes, part.answer, [collector, bytes, &part, owner = id](const absl::Status& status) {
      v1::ListInstancesResponse answer;
      collector->Take(owner, status.ok() && ParseAnswer(part.answer, answer) ? answer : v1::ListInstancesResponse());
    });
  }
  v1::ListInstancesResponse own;
  directory.List(request, own).IgnoreError();
  collector->Take(me, own);
}

}  // namespace muster
