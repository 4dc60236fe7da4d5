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

/* Of the table's fields, the `asked` ones are wanted for their own sake. */
static void make_sums(const Scene *scene, uint32_t asked, Turning *turning, Sums *sums) {
    uint32_t fields = scene->table->fields, rows = scene->strip.rows;
    const Interval *shared = scene->intervals->row_mask ? 0 : interval_of(scene->intervals, 0);
    if (shared && piece_count(shared) == 1 && !scene->terrain && !(fields & ~NEEDS_MEANS)) {
        add_shared_piece(scene, sums);
        return;
    }
    clear_sums(sums, rows, fields);
    if (fields & (NEEDS_SPANS | NEEDS_MEANS)) add_turns(scene, turning, sums);

    uint32_t left_by_turns = fields & NEEDS_SURFACE;
    uint32_t by_pieces = scene->terrain ? fields : fields & ~NEEDS_SHADE;
    uint32_t only_if_level = fields & ~asked & BIT(SPA_LIGHT_MEAN_COS);
    if (shared && goes_by_turns(scene, shared) && !left_by_turns) return;
    for (uint32_t row = 0; row < rows; row++) {
        const Interval *interval = interval_of(scene->intervals, row);
        uint32_t left = goes_by_turns(scene, interval) ? left_by_turns : by_pieces;
        if (only_if_level && !is_level(scene->sites, row)[0]) left &= ~only_if_level;
        for (uint32_t turn = 0; left && turn < interval->turns; turn++) {
            if (scene->terrain)
                add_pieces_behind_skyline(scene, sums, row, turn, left);
            else
                add_pieces(scene, sums, row, turn, left);
        }
    }
}

/* The table, with the fields that those asked for are made from. */
static Table with_needed_fields(Table table) {
    if (table.fields & BIT(SPA_LIGHT_SURFACE_US)) table.fields |= BIT(SPA_LIGHT_SUNLIT_US);
    if (table.fields & BIT(SPA_LIGHT_MEAN_COS_INCIDENCE)) table.fields |= BIT(SPA_LIGHT_MEAN_COS);
    return table;
}

void compute_sunlight(const Table *asked, const Terrain *terrain, bool is_narrow) {
    static _Alignas(64) struct {
        Sites sites;
        Sums sums;
        Turning turning;
        Passes passes;
        Intervals intervals;
    } scratch;
    const Table table = with_needed_fields(*asked);
    EACH_STRIP(strip, &table) {
        Scene scene = {&table, strip, &scratch.intervals, &scratch.sites, terrain, &scratch.passes};
        if (has_changed(&table, strip, INTERVAL_INPUTS))
            read_intervals(&table, strip, &scratch.intervals);
        prepare_sites(&table, strip, terrain, &scratch.sites);
        note_changes(&table, strip, &scratch.turning);
        make_sums(&scene, asked->fields, &scratch.turning, &scratch.sums);
        write_outputs(&scene, &scratch.sums, asked->fields, is_narrow);
    }
}
