/* A host for spa.wasm in plain C, through wasm2c, which turns the module into C source. It needs no
 * WebAssembly runtime, and so is the route to firmware. docs/embedding.md says how to build it.
 *
 * It prints the sun's position for the worked example of NREL's report, and that day's sunrise. */
#include <inttypes.h>
#include <stdio.h>

#include "kernel.h" /* written by wasm2c */
#include "spa.h"    /* for the layouts alone, which hold on any little-endian processor */

static void *block_at(w2c_kernel *kernel, uint32_t address) {
    return w2c_kernel_memory(kernel)->data + address;
}

static int print_position(w2c_kernel *kernel, SpaSingle *single) {
    *single = (SpaSingle){
        .year = 2003, .month = 10, .day = 17, .hour = 12, .minute = 30, .second = 30, .timezone = -7,
        .latitude = 39.742476, .longitude = -105.1786, .elevation = 1830.14,
        .pressure = 820, .temperature = 11, .delta_t = 67, .atmos_refract = 0.5667,
        .function = SPA_ZA,
    };
    int status = w2c_kernel_spa_single(kernel);
    if (status == SPA_OK) printf("zenith %.17g\nazimuth %.17g\n", single->zenith, single->azimuth);
    return status;
}

/* A date is named by its 12:00 in standard time, and spa_instant turns that into UTC. */
static int print_sunrise(w2c_kernel *kernel, SpaSingle *single, SpaDay *day) {
    single->minute = single->second = 0;
    int status = w2c_kernel_spa_instant(kernel);
    if (status != SPA_OK) return status;
    *day = (SpaDay){
        .unix_day = single->unix_day, .nanosecond_of_day = single->nanosecond_of_day,
        .latitude = single->latitude, .longitude = single->longitude, .elevation = single->elevation,
        .delta_t = single->delta_t, .horizon = -(0.26667 + single->atmos_refract),
    };
    status = w2c_kernel_spa_date(kernel);
    if (status != SPA_OK) return status;
    if (day->sunrise == SPA_NO_TIME)
        printf("sunrise none\n");
    else
        printf("sunrise %" PRId64 " microseconds after 1970 UTC\n", day->sunrise);
    return SPA_OK;
}

int main(void) {
    w2c_kernel kernel;
    wasm_rt_init();
    wasm2c_kernel_instantiate(&kernel);
    if (w2c_kernel_spa_interface_level(&kernel) < SPA_INTERFACE_LEVEL) {
        fprintf(stderr, "spa.wasm is older than spa.h.\n");
        return 1;
    }
    SpaSingle *single = block_at(&kernel, w2c_kernel_spa_single_block(&kernel));
    SpaDay *day = block_at(&kernel, w2c_kernel_spa_day_block(&kernel));
    int status = print_position(&kernel, single);
    if (status == SPA_OK) status = print_sunrise(&kernel, single, day);
    if (status != SPA_OK) fprintf(stderr, "The kernel refused, with status %d.\n", status);
    wasm2c_kernel_free(&kernel);
    wasm_rt_free();
    return status;
}
