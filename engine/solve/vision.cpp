#include "engine/solve/vision.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include <algorithm>
#include <vector>

struct SsVisionFrame {
    cv::Mat grey;
    std::vector<cv::Mat> pyramid;
};

namespace
{

constexpr int window_side = 16;
constexpr int deepest_level = 4;

cv::Mat wrap(const SsPoint *points, int count)
{
    return {count, 1, CV_32FC2, const_cast<SsPoint *>(points)};
}

} // namespace

void ss_vision_use_threads(int count)
{
    cv::setNumThreads(count);
}

SsVisionFrame *ss_vision_frame_new(const float *brightness, int width, int height)
{
    const cv::Mat plain(height, width, CV_32F, const_cast<float *>(brightness));
    // Lucas-Kanade assumes constant brightness, so the local mean goes, and exposure with it.
    const int side = std::max(width, height) / 12 | 1;
    cv::Mat mean;
    cv::Mat soft;
    cv::blur(plain, mean, {side, side});
    cv::GaussianBlur(plain, soft, {3, 3}, 0.7);
    const double gain = std::clamp(130 / (cv::mean(mean)[0] + 1), 0.7, 4.0);
    auto *frame = new SsVisionFrame;
    cv::addWeighted(soft, gain, mean, -gain, 128, frame->grey, CV_8U);
    cv::buildOpticalFlowPyramid(frame->grey, frame->pyramid, {window_side, window_side}, deepest_level);
    return frame;
}

void ss_vision_frame_free(SsVisionFrame *frame)
{
    delete frame;
}

int ss_vision_find_corners(const SsVisionFrame *frame, float spacing, SsPoint *corners, int most)
{
    // At half size, noise makes fewer false corners.
    cv::Mat half;
    cv::pyrDown(frame->grey, half);
    std::vector<cv::Point2f> found;
    cv::goodFeaturesToTrack(half, found, most, 0.002, static_cast<double>(spacing) / 2, cv::noArray(), 5);
    std::transform(found.begin(), found.end(), corners, [](cv::Point2f corner) {
        return SsPoint{2 * corner.x, 2 * corner.y};
    });
    return static_cast<int>(found.size());
}

void ss_vision_follow(const SsVisionFrame *from, const SsVisionFrame *to, const SsPoint *points,
                      SsPoint *found, uint8_t *followed, int count, int levels)
{
    if (count == 0) {
        return;
    }
    cv::Mat results = wrap(found, count);
    cv::Mat status(count, 1, CV_8U, followed);
    const cv::TermCriteria enough(cv::TermCriteria::COUNT | cv::TermCriteria::EPS, 20, 0.01);
    cv::calcOpticalFlowPyrLK(from->pyramid, to->pyramid, wrap(points, count), results, status, cv::noArray(),
                             {window_side, window_side}, std::min(levels, deepest_level), enough,
                             cv::OPTFLOW_USE_INITIAL_FLOW);
}

bool ss_vision_relative_pose(const SsPoint *first, const SsPoint *second, int count, double tolerance,
                             double rotation[9], double translation[3])
try {
    const cv::Mat unit_lens = cv::Mat::eye(3, 3, CV_64F);
    cv::Mat inliers;
    const cv::Mat essential = cv::findEssentialMat(wrap(first, count), wrap(second, count), unit_lens,
                                                   cv::RANSAC, 0.999, tolerance, 300, inliers);
    if (essential.rows < 3) {
        return false;
    }
    cv::Mat turn(3, 3, CV_64F, rotation);
    cv::Mat step(3, 1, CV_64F, translation);
    const double no_distance_limit = 1e6;
    return cv::recoverPose(essential.rowRange(0, 3), wrap(first, count), wrap(second, count), unit_lens, turn,
                           step, no_distance_limit, inliers) > 0;
} catch (const cv::Exception &) {
    return false;
}

bool ss_vision_plane_errors(const SsPoint *first, const SsPoint *second, int count, float *errors)
try {
    const cv::Mat plane =
        cv::findHomography(wrap(first, count), wrap(second, count), cv::LMEDS, 0, cv::noArray(), 100);
    if (plane.empty()) {
        return false;
    }
    std::vector<cv::Point2f> moved;
    cv::perspectiveTransform(wrap(first, count).reshape(2, 1), moved, plane);
    std::transform(moved.begin(), moved.end(), second, errors,
                   [](cv::Point2f a, SsPoint b) { return std::hypot(a.x - b.x, a.y - b.y); });
    return true;
} catch (const cv::Exception &) {
    return false;
}
