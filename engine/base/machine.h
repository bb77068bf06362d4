/*
 * This module finds what the machine lets the program use. Slurm and containers set their limits through
 * control groups, so those count as well as the hardware.
 */
#pragma once

#include <stddef.h>

/* `root` is "/", or a folder that holds a proc/ and a sys/ like it. */

/* Bytes that can be taken without swapping or being killed. */
size_t ss_machine_free_memory(const char *root);
/* The processors that it may run on, or fewer if its share of their time is less. */
int ss_machine_threads(const char *root);
