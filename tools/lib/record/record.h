/* SPDX-License-Identifier: GPL-2.0-only */
/* What a rescue keeps beside its image, read and written without a drive. */
#ifndef LIB_RECORD_H
#define LIB_RECORD_H

#include "lib/record/map.h"
#include "lib/record/readings.h"
#include "lib/record/rescued.h"
#include "lib/record/solve.h"
#include "lib/record/states.h"

#endif
