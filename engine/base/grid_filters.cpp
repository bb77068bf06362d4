#include "engine/base/grid_filters.h"

#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include <algorithm>
#include <vector>

namespace
{

cv::Mat wrap(const float *values, int width, int height, int layer = 0)
{
    return {height, width, CV_32F,
            const_cast<float *>(values) + static_cast<ptrdiff_t>(layer) * width * height};
}

// Wide blurs go through a smaller copy, so that they cost no more than narrow ones.
void blur(cv::Mat &values, float sigma)
{
    const double shrink = std::min({static_cast<double>(sigma) / 2.5, values.cols / 2.0, values.rows / 2.0});
    if (shrink < 2) {
        cv::GaussianBlur(values, values, {0, 0}, static_cast<double>(sigma), 0, cv::BORDER_REPLICATE);
        return;
    }
    cv::Mat small;
    cv::resize(values, small, {cvRound(values.cols / shrink), cvRound(values.rows / shrink)}, 0, 0,
               cv::INTER_AREA);
    cv::GaussianBlur(small, small, {0, 0}, 2.45, 0, cv::BORDER_REPLICATE);
    cv::resize(small, values, values.size());
}

// Where a level has little weight, the coarser level's mean shows through.
cv::Mat spread(const cv::Mat &sums, const std::vector<cv::Mat> &weights)
{
    std::vector<cv::Mat> levels{sums};
    while (levels.size() < weights.size()) {
        cv::Mat smaller;
        cv::pyrDown(levels.back(), smaller);
        levels.push_back(smaller);
    }
    const double little = 0.01;
    cv::Mat mean = levels.back() / (weights.back() + 1e-12);
    for (size_t level = levels.size() - 1; level-- > 0;) {
        cv::Mat coarse;
        cv::pyrUp(mean, coarse, levels[level].size());
        mean = (levels[level] + coarse * little) / (weights[level] + little);
    }
    return mean;
}

cv::Mat grey(const float *colours, int width, int height, int side)
{
    cv::Mat bytes;
    const cv::Mat sum =
        wrap(colours, width, height) + wrap(colours, width, height, 1) + wrap(colours, width, height, 2);
    sum.convertTo(bytes, CV_8U, 1.0 / 3);
    cv::copyMakeBorder(bytes, bytes, 0, std::max(side - height, 0), 0, std::max(side - width, 0),
                       cv::BORDER_REPLICATE);
    return bytes;
}

} // namespace

void ss_filter_blur(float *values, int width, int height, float sigma)
{
    cv::Mat layer = wrap(values, width, height);
    blur(layer, sigma);
}

void ss_filter_weighted_mean(float *values, const float *weights, int width, int height, int layers,
                             float sigma)
{
    std::vector<cv::Mat> pyramid{wrap(weights, width, height).clone()};
    blur(pyramid[0], sigma);
    while (pyramid.back().total() > 1) {
        cv::Mat smaller;
        cv::pyrDown(pyramid.back(), smaller);
        pyramid.push_back(smaller);
    }
    for (int i = 0; i < layers; i++) {
        cv::Mat layer = wrap(values, width, height, i);
        cv::Mat sums = layer.mul(wrap(weights, width, height));
        blur(sums, sigma);
        spread(sums, pyramid).copyTo(layer);
    }
}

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

void ss_filter_optical_flow(const float *from, const float *to, float *flow, int width, int height)
{
    // The search refuses pictures that hold too few of its patches.
    const int least_side = 48;
    const cv::Ptr<cv::DISOpticalFlow> search = cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_MEDIUM);
    search->setFinestScale(0);
    search->setPatchStride(4);
    search->setGradientDescentIterations(16);
    search->setVariationalRefinementIterations(2);
    cv::Mat found;
    search->calc(grey(from, width, height, least_side), grey(to, width, height, least_side), found);
    std::vector<cv::Mat> layers{wrap(flow, width, height), wrap(flow, width, height, 1)};
    cv::split(found(cv::Rect(0, 0, width, height)), layers.data());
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
