/*
 * Every kernel, once. Each device builds its entry points from this list, so none can lack one.
 * X(arguments, function, shape): a LANES kernel covers SS_LANES columns a call, a SINGLE kernel one.
 */
#pragma once

#include "kernels/maths/convert.h"
#include "kernels/maths/depth_filter.h"
#include "kernels/maths/exposure.h"
#include "kernels/maths/flow.h"
#include "kernels/maths/merge.h"
#include "kernels/maths/noise.h"
#include "kernels/maths/present.h"
#include "kernels/maths/resample.h"
#include "kernels/maths/shrinkage.h"
#include "kernels/maths/splat.h"
#include "kernels/maths/sweep.h"

#define SS_KERNELS(X) \
    X(SsDecodeColour, ss_decode_colour, LANES) \
    X(SsEncodeColour, ss_encode_colour, LANES) \
    X(SsLightFromPicture, ss_light_from_picture, LANES) \
    X(SsPictureFromLight, ss_picture_from_light, LANES) \
    X(SsTurnUpright, ss_turn_upright, LANES) \
    X(SsFill, ss_fill, LANES) \
    X(SsShrinkPicture, ss_shrink_picture, SINGLE) \
    X(SsSplitPicture, ss_split_picture, LANES) \
    X(SsHalve, ss_halve, LANES) \
    X(SsTranspose, ss_transpose, LANES) \
    X(SsBlurLine, ss_blur_line, LANES) \
    X(SsFlowPredict, ss_flow_predict, LANES) \
    X(SsFlowChain, ss_flow_chain, LANES) \
    X(SsFlowSearch, ss_flow_search, SINGLE) \
    X(SsFlowRelax, ss_flow_relax, LANES) \
    X(SsToneSurvey, ss_tone_survey, LANES) \
    X(SsToneSolve, ss_tone_solve, SINGLE) \
    X(SsNoiseSurvey, ss_noise_survey, SINGLE) \
    X(SsMergeBegin, ss_merge_begin, LANES) \
    X(SsMergeCompare, ss_merge_compare, LANES) \
    X(SsMergeAdd, ss_merge_add, LANES) \
    X(SsMergeShift, ss_merge_shift, LANES) \
    X(SsMergeEnd, ss_merge_end, LANES) \
    X(SsShrinkBlocks, ss_shrink_blocks, SINGLE) \
    X(SsResolveBlocks, ss_resolve_blocks, LANES) \
    X(SsAdoptCoarse, ss_adopt_coarse, LANES) \
    X(SsJoinPicture, ss_join_picture, LANES) \
    X(SsSplatProject, ss_splat_project, LANES) \
    X(SsSplatFile, ss_splat_file, SINGLE) \
    X(SsSplatSeat, ss_splat_seat, SINGLE) \
    X(SsSplatWeigh, ss_splat_weigh, LANES) \
    X(SsSplatWeighCrowded, ss_splat_weigh_crowded, SINGLE) \
    X(SsResolveLight, ss_resolve_light, LANES) \
    X(SsSweepFeatures, ss_sweep_features, LANES) \
    X(SsSweepCosts, ss_sweep_costs, LANES) \
    X(SsSweepPaths, ss_sweep_paths, LANES) \
    X(SsSweepChoose, ss_sweep_choose, LANES) \
    X(SsPaperErrors, ss_paper_errors, LANES) \
    X(SsPaperChoose, ss_paper_choose, LANES) \
    X(SsDepthSmooth, ss_depth_smooth, LANES) \
    X(SsDepthScatter, ss_depth_scatter, LANES) \
    X(SsDepthBlend, ss_depth_blend, LANES) \
    X(SsDepthPack, ss_depth_pack, LANES) \
    X(SsDepthUnpack, ss_depth_unpack, LANES) \
    X(SsDepthEnlarge, ss_depth_enlarge, LANES) \
    X(SsPresent, ss_present, LANES)

#define SS_KERNEL_ENUMERATOR(Arguments, function, shape) SS_KERNEL_ID_##Arguments,
typedef enum { SS_KERNELS(SS_KERNEL_ENUMERATOR) SS_KERNEL_COUNT } SsKernelId;
