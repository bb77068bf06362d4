/* libFuzzer's entry point, under a name in our style. */
#pragma once

#include <glib.h>
#include <stdint.h>

int fuzz(const uint8_t *data, size_t size) __asm__("LLVMFuzzerTestOneInput");
