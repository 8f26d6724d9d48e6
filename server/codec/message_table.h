// Joins the table of fields (solvers/problem/fields.h) to the messages Agent, Task and Config.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "google/protobuf/field_mask.pb.h"
#include "server/codec/forms.h"
#include "solvers/base/text.h"

namespace muster {

// `Id` is the enum of its rows. An `id` is no row, and is left to the caller.
template <typename Spec, typename Message, typename Id>
class MessageTable {
 public:
  static const MessageTable& Get() {
    static const auto* const table = new MessageTable;
    return *table;
  }

  // Reads the fields that are set, and refuses those that the model would ignore or this server does not know.
  void Read(const Message& message, Dialect dialect, Spec& spec, FieldReader& reader) const {
    for (const google::protobuf::FieldDescriptor* field : SetFields(message)) {
      const Entry& entry = EntryOf(*field, dialect.model);
      if (!entry.read) continue;
      reader.OnlyIn(entry.taken_by, dialect.model, field->name(), true);
      entry.read({message, reflection_, field, dialect, reader}, spec);
    }
    reader.OnlyKnownFields(message);
  }

  // Writes only the fields that the model takes, so what is written can be read.
  void Write(const Spec& spec, Dialect dialect, Message& message) const {
    for (const Entry& entry : entries_) {
      if (entry.taken_by.contains(dialect.model)) entry.write({&message, reflection_, entry.field, dialect}, spec);
    }
  }

  // The fields that an update changes: those that the mask names, or without one, those that are set.
  std::vector<Id> Changed(const Message& message, const google::protobuf::FieldMask& mask, Model model,
                          FieldReader& reader) const {
    std::vector<Id> ids;
    const auto add = [&ids](const Entry& entry) {
      if (entry.read) ids.push_back(entry.id);
    };
    if (mask.paths().empty()) {
      for (const google::protobuf::FieldDescriptor* field : SetFields(message)) add(EntryOf(*field, model));
    }
    for (const std::string& path : mask.paths()) {
      if (const auto* field = Message::descriptor()->FindFieldByName(path)) {
        const Entry& entry = EntryOf(*field, model);
        reader.OnlyIn(entry.taken_by, model, path, entry.read != nullptr);
        add(entry);
      } else if (path == "*") {
        for (const Entry& entry : entries_) add(entry);
      } else {
        reader.Fail("update_mask", absl::StrCat("names ", Quoted(path), ", which is no top-level field of ",
                                                Message::descriptor()->name()));
      }
      std::ranges::sort(ids);
      ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    }
    return ids;
  }

 private:
  struct Entry {
    const google::protobuf::FieldDescriptor* field = nullptr;
    Id id = {};
    ModelSet taken_by;
    std::function<void(const forms::Source&, Spec&)> read;
    std::function<void(const forms::Target&, const Spec&)> write;
  };

  MessageTable() : entries_(Message::descriptor()->field_count()) {
    fields::ForEachRow<Spec>([this](const auto& row) {
      const auto* field = Message::descriptor()->FindFieldByName(std::string(row.name));
      const size_t index = field == nullptr ? entries_.size() : field->index();
      (entries_.at(index).read ? entries_.emplace_back() : entries_[index]) =
          Entry{field, row.id, row.taken_by,
                [&row](const forms::Source& in, Spec& spec) { forms::Read(in, row.form, row.member(spec)); },
                [&row, this](const forms::Target& out, const Spec& spec) {
                  if (row.shown_by.contains(out.dialect.model) || row.member(spec) != row.member(defaults_)) {
                    forms::Write(out, row.form, row.member(spec));
                  }
                }};
    });
  }

  // The row that the model takes, or else the field's first.
  const Entry& EntryOf(const google::protobuf::FieldDescriptor& field, Model model) const {
    for (size_t i = Message::descriptor()->field_count(); i < entries_.size(); ++i) {
      if (entries_[i].field == &field && entries_[i].taken_by.contains(model)) return entries_[i];
    }
    return entries_[field.index()];
  }

  // Valid until the next call on this thread.
  const std::vector<const google::protobuf::FieldDescriptor*>& SetFields(const Message& message) const {
    thread_local std::vector<const google::protobuf::FieldDescriptor*> fields;
    reflection_.ListFields(message, &fields);
    return fields;
  }

  const google::protobuf::Reflection& reflection_ = *Message::GetReflection();
  const Spec defaults_ = {};
  std::vector<Entry> entries_;  // By the index of the field in its message; then any second rows.
};

using AgentTable = MessageTable<AgentSpec, v1::Agent, AgentField>;
using TaskTable = MessageTable<TaskSpec, v1::Task, TaskField>;
using ConfigTable = MessageTable<Config, v1::Config, ConfigField>;

}  // namespace muster
