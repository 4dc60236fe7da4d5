/* The exports that serve a table of rows. */
#include <stddef.h>

#include "position.h"

_Static_assert(offsetof(SpaBatch, in) == 64, "ABI");

static _Alignas(64) SpaBatch batch;

static Table batch_table(uint32_t fields) {
    Table table = {
        .outer = batch.outer,
        .inner = batch.inner,
        .varies_outer = batch.varies_outer,
        .varies_inner = batch.varies_inner,
        .fields = fields,
        .tick_ns = batch.tick_ns,
    };
    for (int input = 0; input < SPA_INPUTS; input++) table.in[input] = &batch.in[input];
    for (int output = 0; output < SPA_OUTPUTS; output++) table.out[output] = &batch.out[output];
    return table;
}

SpaBatch *spa_batch_block(void) { return &batch; }

SpaStatus spa_position(void) {
    Table table = batch_table(batch.fields);
    SpaStatus status = check_inputs(&table, POSITION_INPUTS);
    if (status == SPA_OK) compute_positions(&table);
    return status;
}
