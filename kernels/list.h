/*
 * Every kernel, once. Each device builds its entry points from this list, so none can lack one.
 * X(arguments, function, shape): a LANES kernel covers SS_LANES columns a call, a SINGLE kernel one.
 * So does a TEAM kernel, but on a card eight threads make that call together.
 */
#pragma once

#include "kernels/maths/aperture.h"
#include "kernels/maths/convert.h"
#include "kernels/maths/deblur.h"
#include "kernels/maths/denoise/recursion.h"
#include "kernels/maths/denoise/spatial_filter.h"
#include "kernels/maths/depth/filter.h"
#include "kernels/maths/depth/sweep.h"
#include "kernels/maths/exposure/exposure.h"
#include "kernels/maths/exposure/movers.h"
#include "kernels/maths/gather/consensus.h"
#include "kernels/maths/gather/inpaint.h"
#include "kernels/maths/gather/noise.h"
#include "kernels/maths/gather/occlusion.h"
#include "kernels/maths/gather/splat.h"
#include "kernels/maths/gather/static_warp.h"
#include "kernels/maths/grade.h"
#include "kernels/maths/layers.h"
#include "kernels/maths/lens.h"
#include "kernels/maths/mask.h"
#include "kernels/maths/matte.h"
#include "kernels/maths/motion/optical_flow.h"
#include "kernels/maths/motion/tone_match.h"
#include "kernels/maths/movers.h"
#include "kernels/maths/networks.h"
#include "kernels/maths/obscure.h"
#include "kernels/maths/present.h"
#include "kernels/maths/remove/background_plate.h"
#include "kernels/maths/remove/shadow.h"
#include "kernels/maths/resample.h"
#include "kernels/maths/retime.h"
#include "kernels/maths/stabilize.h"
#include "kernels/maths/subjects.h"
#include "kernels/maths/surfaces.h"
#include "kernels/maths/upscale.h"

#define SS_KERNELS(X) \
    X(SsDecodeColour, ss_decode_colour, LANES) \
    X(SsEncodeColour, ss_encode_colour, LANES) \
    X(SsLightFromPicture, ss_light_from_picture, LANES) \
    X(SsPictureFromLight, ss_picture_from_light, LANES) \
    X(SsTurnUpright, ss_turn_upright, LANES) \
    X(SsJoinFields, ss_join_fields, LANES) \
    X(SsRecodePlane, ss_recode_plane, LANES) \
    X(SsTurnPlane, ss_turn_plane, SINGLE) \
    X(SsCopyPicture, ss_copy_picture, LANES) \
    X(SsFill, ss_fill, LANES) \
    X(SsShrinkPicture, ss_shrink_picture, SINGLE) \
    X(SsShrinkRows, ss_shrink_rows, LANES) \
    X(SsShrinkColumns, ss_shrink_columns, LANES) \
    X(SsHalveLuma, ss_halve_luma, LANES) \
    X(SsSplitPicture, ss_split_picture, LANES) \
    X(SsHalve, ss_halve, LANES) \
    X(SsTranspose, ss_transpose, LANES) \
    X(SsBlurLine, ss_blur_line, LANES) \
    X(SsFlowPredict, ss_flow_predict, LANES) \
    X(SsFlowStart, ss_flow_start, LANES) \
    X(SsFlowSearch, ss_flow_search, TEAM) \
    X(SsFlowRelax, ss_flow_relax, LANES) \
    X(SsToneSurvey, ss_tone_survey, LANES) \
    X(SsToneSolve, ss_tone_solve, SINGLE) \
    X(SsNoiseSurvey, ss_noise_survey, SINGLE) \
    X(SsSurveyLight, ss_survey_light, LANES) \
    X(SsPlanBlocks, ss_plan_blocks, LANES) \
    X(SsCarryBlocks, ss_carry_blocks, TEAM) \
    X(SsWeighMeans, ss_weigh_means, LANES) \
    X(SsFuseMeans, ss_fuse_means, LANES) \
    X(SsShrinkBlocks, ss_shrink_blocks, TEAM) \
    X(SsAdoptCoarse, ss_adopt_coarse, LANES) \
    X(SsJoinPicture, ss_join_picture, LANES) \
    X(SsJoinChannel, ss_join_channel, LANES) \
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
    X(SsFillHoles, ss_fill_holes, LANES) \
    X(SsDilateLine, ss_dilate_line, LANES) \
    X(SsStretch, ss_stretch, LANES) \
    X(SsEnlargePicture, ss_enlarge_picture, LANES) \
    X(SsMaskFromPicture, ss_mask_from_picture, LANES) \
    X(SsMaskFromPolygon, ss_mask_from_polygon, LANES) \
    X(SsMaskStroke, ss_mask_stroke, LANES) \
    X(SsMaskFromBox, ss_mask_from_box, LANES) \
    X(SsMaskThroughScene, ss_mask_through_scene, LANES) \
    X(SsMaskUnite, ss_mask_unite, LANES) \
    X(SsBlendPictures, ss_blend_pictures, LANES) \
    X(SsFlowResidual, ss_flow_residual, LANES) \
    X(SsFlowAdd, ss_flow_add, LANES) \
    X(SsWarpStatic, ss_warp_static, LANES) \
    X(SsConsensus, ss_consensus, LANES) \
    X(SsConsensusShare, ss_consensus_share, LANES) \
    X(SsMaskCut, ss_mask_cut, LANES) \
    X(SsCompareWithWorld, ss_compare_with_world, LANES) \
    X(SsLayStandIn, ss_lay_stand_in, LANES) \
    X(SsLayColours, ss_lay_colours, LANES) \
    X(SsLayVeil, ss_lay_veil, LANES) \
    X(SsLiftShadow, ss_lift_shadow, LANES) \
    X(SsDepthVote, ss_depth_vote, LANES) \
    X(SsSeamSurvey, ss_seam_survey, LANES) \
    X(SsSeamMend, ss_seam_mend, LANES) \
    X(SsExpose, ss_expose, LANES) \
    X(SsDevelop, ss_develop, LANES) \
    X(SsOwnMotion, ss_own_motion, LANES) \
    X(SsMoverEvidence, ss_mover_evidence, LANES) \
    X(SsMoverMatte, ss_mover_matte, LANES) \
    X(SsLayMover, ss_lay_mover, LANES) \
    X(SsFlattenMovers, ss_flatten_movers, LANES) \
    X(SsOrderNearest, ss_order_nearest, SINGLE) \
    X(SsOrderWeigh, ss_order_weigh, SINGLE) \
    X(SsMeanOfTotals, ss_mean_of_totals, LANES) \
    X(SsSharpnessSurvey, ss_sharpness_survey, LANES) \
    X(SsSharpnessWeigh, ss_sharpness_weigh, LANES) \
    X(SsAddWeighted, ss_add_weighted, LANES) \
    X(SsPictureFromSums, ss_picture_from_sums, LANES) \
    X(SsUpscaleErrors, ss_upscale_errors, LANES) \
    X(SsUpscaleScatter, ss_upscale_scatter, LANES) \
    X(SsUpscaleMisfit, ss_upscale_misfit, LANES) \
    X(SsUpscaleStep, ss_upscale_step, LANES) \
    X(SsInFocus, ss_in_focus, LANES) \
    X(SsLensCells, ss_lens_cells, LANES) \
    X(SsLensHalve, ss_lens_halve, LANES) \
    X(SsLensSpread, ss_lens_spread, LANES) \
    X(SsLensGather, ss_lens_gather, LANES) \
    X(SsLensResolve, ss_lens_resolve, LANES) \
    X(SsLensWorld, ss_lens_world, LANES) \
    X(SsLensBody, ss_lens_body, LANES) \
    X(SsLensDisc, ss_lens_disc, LANES) \
    X(SsLensMover, ss_lens_mover, LANES) \
    X(SsConeGather, ss_cone_gather, LANES) \
    X(SsMatrixProduct, ss_matrix_product, TEAM) \
    X(SsActivate, ss_activate, LANES) \
    X(SsLayerNorm, ss_layer_norm, SINGLE) \
    X(SsSoftmax, ss_softmax, SINGLE) \
    X(SsGatherRows, ss_gather_rows, SINGLE) \
    X(SsPixelShuffle, ss_pixel_shuffle, SINGLE) \
    X(SsPoolRows, ss_pool_rows, LANES) \
    X(SsRotatePairs, ss_rotate_pairs, SINGLE) \
    X(SsDepthwiseFilter, ss_depthwise_filter, LANES) \
    X(SsCropPicture, ss_crop_picture, LANES) \
    X(SsMatteFromTrimap, ss_matte_from_trimap, LANES) \
    X(SsShowMatte, ss_show_matte, LANES) \
    X(SsUnderlayPlates, ss_underlay_plates, LANES) \
    X(SsUnderlayViews, ss_underlay_views, LANES) \
    X(SsFinishPlate, ss_finish_plate, LANES) \
    X(SsRingSurvey, ss_ring_survey, LANES) \
    X(SsShowPlate, ss_show_plate, LANES) \
    X(SsPaintOver, ss_paint_over, LANES) \
    X(SsCopyPatches, ss_copy_patches, LANES) \
    X(SsInpaintSeam, ss_inpaint_seam, LANES) \
    X(SsInpaintMerge, ss_inpaint_merge, LANES) \
    X(SsClearMovers, ss_clear_movers, LANES) \
    X(SsPlaceMover, ss_place_mover, LANES) \
    X(SsWarpPicture, ss_warp_picture, LANES) \
    X(SsMosaicAdd, ss_mosaic_add, LANES) \
    X(SsMosaicFinish, ss_mosaic_finish, LANES) \
    X(SsCutWindow, ss_cut_window, LANES) \
    X(SsSearchWidely, ss_search_widely, LANES) \
    X(SsSharpenStep, ss_sharpen_step, LANES) \
    X(SsFindBend, ss_find_bend, LANES) \
    X(SsTracePath, ss_trace_path, LANES) \
    X(SsSendCells, ss_send_cells, SINGLE) \
    X(SsCountLanded, ss_count_landed, LANES) \
    X(SsWeighSides, ss_weigh_sides, LANES) \
    X(SsSampleBetween, ss_sample_between, LANES) \
    X(SsSoftenDiscord, ss_soften_discord, LANES) \
    X(SsAddLight, ss_add_light, LANES) \
    X(SsUpscaleSlips, ss_upscale_slips, LANES) \
    X(SsUpscaleRealign, ss_upscale_realign, LANES) \
    X(SsFootprintBlur, ss_footprint_blur, LANES) \
    X(SsBlendPatches, ss_blend_patches, LANES) \
    X(SsRectify, ss_rectify, LANES) \
    X(SsArtworkFromPicture, ss_artwork_from_picture, LANES) \
    X(SsPaintStroke, ss_paint_stroke_on, LANES) \
    X(SsLayArtwork, ss_lay_artwork, LANES) \
    X(SsLayArtworkDepth, ss_lay_artwork_depth, LANES) \
    X(SsGrade, ss_grade, LANES) \
    X(SsFog, ss_fog, LANES) \
    X(SsObscure, ss_obscure, LANES) \
    X(SsMaskFromDepth, ss_mask_from_depth, LANES) \
    X(SsPresent, ss_present, LANES)

#define SS_KERNEL_ENUMERATOR(Arguments, function, shape) SS_KERNEL_ID_##Arguments,
typedef enum { SS_KERNELS(SS_KERNEL_ENUMERATOR) SS_KERNEL_COUNT } SsKernelId;
