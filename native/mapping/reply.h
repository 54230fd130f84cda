#pragma once
#include <cstring>

#include "../support/host.h"

// Arrays for `Tables.ask` in src/linear/table.ts, which releases them: their number, and then for each the size of an
// item, its length and its address.
template <class... Arrays>
void* reply(const Arrays&... arrays) {
  auto bytes = [](const auto& array) { return (array.size() * sizeof array[0] + 7) & ~size_t(7); };
  constexpr size_t head = 16 * sizeof...(arrays);
  requireMemory((head + ... + double(bytes(arrays))));
  char *whole = static_cast<char*>(operator new((head + ... + bytes(arrays)))), *free = whole + head;
  uintptr_t* word = reinterpret_cast<uintptr_t*>(whole);
  *word++ = sizeof...(arrays);
  auto add = [&](const auto& array) {
    *word++ = sizeof array[0], *word++ = array.size(), *word++ = uintptr_t(free);
    std::memcpy(free, array.data(), array.size() * sizeof array[0]), free += bytes(array);
  };
  (add(arrays), ...);
  return whole;
}
