// What the C++ peers share: the sweep's values, and output in the form that epilang writes.
#pragma once
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <string>

// Value k of --vary beta=0.3..0.7:count. A single run has the model's own value.
inline double sweep_value(long k, long count) { return count == 1 ? 0.5 : 0.3 + 0.4 * k / (count - 1); }

inline void print_row(std::initializer_list<double> cells) {
    constexpr int longest_number = 32;
    char line[256];
    char* end = line;
    for (double cell : cells) {
        end = std::to_chars(end, end + longest_number, cell).ptr;
        *end++ = ',';
    }
    end[-1] = '\n';
    fwrite_unlocked(line, 1, end - line, stdout);
}
