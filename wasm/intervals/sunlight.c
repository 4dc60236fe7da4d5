/* Has the sums of each strip made, by turns or by pieces. */
#include "intervals/sunlight.h"

#include "intervals/by_pieces.h"
#include "intervals/by_turns.h"
#include "intervals/outputs.h"

static void clear_sums(Sums *sums, uint32_t rows, uint32_t fields) {
    uint32_t bytes = rows * sizeof(double);
    if (fields & NEEDS_SPANS) __builtin_memset(sums->spans, 0, rows * sizeof(SunlitSpans));
    if (fields & NEEDS_MEANS)
        __builtin_memset(sums->cosine, 0, bytes), __builtin_memset(sums->flux, 0, bytes);
    if (fields & NEEDS_SURFACE)
        __builtin_memset(sums->incidence, 0, bytes), __builtin_memset(sums->in_front, 0, bytes);
    if (fields & NEEDS_SHADE)
        __builtin_memset(sums->daylight, 0, bytes), __builtin_memset(sums->shaded, 0, bytes);
}

static void make_sums(const Scene *scene, Turning *turning, Sums *sums) {
    uint32_t fields = scene->table->fields, rows = scene->strip.rows;
    const Interval *shared = scene->intervals->row_mask ? 0 : interval_of(scene->intervals, 0);
    if (shared && piece_count(shared) == 1 && !scene->skyline && !(fields & ~NEEDS_MEANS)) {
        add_shared_piece(scene, sums);
        return;
    }
    clear_sums(sums, rows, fields);
    if (fields & (NEEDS_SPANS | NEEDS_MEANS)) add_turns(scene, turning, sums);

    uint32_t left_by_turns = fields & NEEDS_SURFACE;
    uint32_t by_pieces = scene->skyline ? fields : fields & ~NEEDS_SHADE;
    if (shared && goes_by_turns(scene, shared) && !left_by_turns) return;
    for (uint32_t row = 0; row < rows; row++) {
        const Interval *interval = interval_of(scene->intervals, row);
        uint32_t left = goes_by_turns(scene, interval) ? left_by_turns : by_pieces;
        for (uint32_t turn = 0; left && turn < interval->turns; turn++)
            add_pieces(scene, sums, row, turn, left);
    }
}

/* The table, with the fields that those asked for are made from. */
static Table with_needed_fields(Table table) {
    if (table.fields & BIT(SPA_LIGHT_SURFACE_US)) table.fields |= BIT(SPA_LIGHT_SUNLIT_US);
    if (table.fields & BIT(SPA_LIGHT_MEAN_COS_INCIDENCE)) table.fields |= BIT(SPA_LIGHT_MEAN_COS);
    return table;
}

void compute_sunlight(const Table *asked, const Outline *skyline, bool is_narrow) {
    static _Alignas(64) struct {
        Sites sites;
        Sums sums;
        Turning turning;
        Intervals intervals;
    } scratch;
    const Table table = with_needed_fields(*asked);
    EACH_STRIP(strip, &table) {
        Scene scene = {&table, strip, &scratch.intervals, &scratch.sites, skyline};
        if (has_changed(&table, strip, INTERVAL_INPUTS))
            read_intervals(&table, strip, &scratch.intervals);
        prepare_sites(&table, strip, skyline, &scratch.sites);
        note_changes(&table, strip, &scratch.turning);
        make_sums(&scene, &scratch.turning, &scratch.sums);
        write_outputs(&scene, &scratch.sums, asked->fields, is_narrow);
    }
}
