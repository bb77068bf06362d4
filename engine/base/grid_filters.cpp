#include "engine/base/grid_filters.h"

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <vector>

namespace
{

cv::Mat wrap(const float *values, int width, int height, int layer = 0)
{
    return {height, width, CV_32F,
            const_cast<float *>(values) + static_cast<ptrdiff_t>(layer) * width * height};
}

} // namespace

void ss_filter_signed_distance(const float *values, float *distances, int width, int height, float level)
{
    const cv::Mat above = wrap(values, width, height) > static_cast<double>(level);
    cv::Mat inside;
    cv::Mat outside;
    cv::distanceTransform(above, inside, cv::DIST_L2, cv::DIST_MASK_5);
    cv::distanceTransform(~above, outside, cv::DIST_L2, cv::DIST_MASK_5);
    cv::Mat result = wrap(distances, width, height);
    cv::subtract(cv::max(cv::min(inside, width + height) - 0.5, 0),
                 cv::max(cv::min(outside, width + height) - 0.5, 0), result);
}

int ss_filter_label_parts(const float *values, int *labels, int width, int height, float level)
{
    cv::Mat numbers(height, width, CV_32S, labels);
    return cv::connectedComponents(wrap(values, width, height) > static_cast<double>(level), numbers) - 1;
}

void ss_filter_grab_cut(const float *colours, float *inside, int width, int height)
{
    cv::Mat picture;
    cv::merge(std::vector<cv::Mat>{wrap(colours, width, height), wrap(colours, width, height, 1),
                                   wrap(colours, width, height, 2)},
              picture);
    picture.convertTo(picture, CV_8U);
    cv::Mat result = wrap(inside, width, height);
    cv::Mat classes(height, width, CV_8U, cv::Scalar(cv::GC_PR_FGD));
    classes.setTo(cv::GC_BGD, result < 0.25);
    classes.setTo(cv::GC_FGD, result > 0.75);
    // Each side needs enough cells for its mixture of five colours.
    const int outside = cv::countNonZero(result < 0.25);
    if (std::min(outside, width * height - outside) > 20) {
        cv::Mat background;
        cv::Mat foreground;
        cv::theRNG() = cv::RNG(1);
        cv::grabCut(picture, classes, {}, background, foreground, 4, cv::GC_INIT_WITH_MASK);
    }
    cv::Mat(classes & 1).convertTo(result, CV_32F);
}
