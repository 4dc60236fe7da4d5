/* Written by emsdk-build/fit_polynomials.py. Lowest power first. */
#pragma once

/* sin x = x P(x^2), for |x| <= 90 degrees.
 * Error below 1.5e-11. */
static const double SINE[6] = {
    0.017453292518028497,
    -8.860961490655289e-07,
    1.3496009659430785e-11,
    -9.788105705172018e-17,
    4.135494774566466e-22,
    -1.0892974701624532e-27,
};

/* cos x = (8100 - x^2) P(x^2), for |x| <= 90 degrees.
 * Error below 8.6e-13. */
static const double COSINE[6] = {
    0.00012345679012335594,
    -3.561965402496804e-09,
    3.757511481124502e-14,
    -2.0780136452346757e-19,
    7.090344770995939e-25,
    -1.589608314529306e-30,
};

/* sin x = x P(x^2), for |x| <= 90 degrees, in single precision.
 * Error below 1.5e-08. */
static const float MINOR_SINE[5] = {
    0.01745329238474369,
    -8.860951652422955e-07,
    1.3495315108469352e-11,
    -9.768494152738414e-17,
    3.893103288170636e-22,
};

/* cos x = P(x^2), for |x| <= 90 degrees, in single precision.
 * Error below 6.3e-08. */
static const float MINOR_COSINE[5] = {
    0.9999999403953552,
    -0.00015230842109303921,
    3.866038600364163e-09,
    -3.915899722539695e-14,
    1.9937177582726463e-19,
};

/* atan t = t (45 + (1 - t^2) P(t^2) / Q(t^2)) degrees, for |t| <= 1.
 * Four coefficients are P's and three are Q's, whose fourth is 1.
 * Error below 1.3e-09. */
static const double ARCTANGENT[7] = {
    131.77884358559575,
    141.29210264871267,
    31.417335854790963,
    0.2564095019654443,
    10.717404594417575,
    17.420659814637606,
    8.13476265358228,
};

/* cos x = (8100 - x^2) P(x^2), for |x| <= 90 degrees, in single precision.
 * Error below 1.0e-07. */
static const float NARROW_COSINE[4] = {
    0.00012345678987912834,
    -3.5619269755926553e-09,
    3.7541869027553354e-14,
    -1.9901673439872038e-19,
};

/* As ARCTANGENT, in single precision, with two coefficients of P and two of Q.
 * Error below 1.3e-05. */
static const float NARROW_ARCTANGENT[4] = {
    72.51216125488281,
    31.451574325561523,
    5.897396564483643,
    5.818755149841309,
};

/* tan x = x P(x^2), for |x| <= 3 degrees.
 * Error below 9.7e-13. */
static const double SMALL_TANGENT[3] = {
    0.017453292522066892,
    1.7721904231362078e-06,
    2.1635592999135256e-10,
};
