// What the forms that are messages share.
#pragma once

#include <vector>

#include "server/codec/forms.h"

namespace muster::forms {

template <typename Message>
const Message& MessageOf(const Source& in) {
  return static_cast<const Message&>(in.reflection.GetMessage(in.message, in.field));
}

template <typename Message>
Message& MessageOf(const Target& out) {
  return static_cast<Message&>(*out.reflection.MutableMessage(out.message, out.field));
}

template <typename Message>
Message& AddItem(const Target& out) {
  return static_cast<Message&>(*out.reflection.AddMessage(out.message, out.field));
}

// Reads each item with `read(message, its own reader)`.
template <typename Message, typename Item, typename ReadItem>
void ReadEach(const Source& in, std::vector<Item>& items, const ReadItem& read) {
  const int size = in.reflection.FieldSize(in.message, in.field);
  items.reserve(size);
  for (int i = 0; i < size; ++i) {
    FieldReader nested;
    items.push_back(
        read(static_cast<const Message&>(in.reflection.GetRepeatedMessage(in.message, in.field, i)), nested));
    in.reader.Adopt(in.name(), i, nested);
  }
}

SkillNeed ReadSkillNeed(const v1::SkillNeed& need, Dialect dialect, FieldReader& reader);
void WriteSkillNeed(const SkillNeed& need, v1::SkillNeed& out);

}  // namespace muster::forms
