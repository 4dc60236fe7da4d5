/* Gives each squad of a tile its ray, and keeps the steepest tangent of each cell and direction. */
#include "arithmetic/trig.h"
#include "relief/angles.h"
#include "relief/rays.h"
#include "relief/sheet.h"

enum { SQUAD_CELLS = SQUAD_SIDE * SQUAD_SIDE, MOST_SQUADS = MOST_TILE_CELLS / SQUAD_CELLS };

/* A squad shares one ray if that is within 0.004 degrees of each cell's own. A horizon moves by
 * that angle times the ground's slope across the ray, so 0.02 degrees hold up to a slope of 5.
 * Steeper ground takes cells of a few metres, whose frames differ a hundred times less. */
#define SAME_FRAME (0.004 * RADIANS_PER_DEGREE)

typedef struct {
    Frame frame; /* at its middle */
    SquadValues eyes;
    bool shares_ray, has_eyes;
} Squad;

static _Alignas(64) Tile tile;
static Squad squads[MOST_SQUADS];
static _Alignas(64)
    SquadValues tangents[MOST_TILE_ALTITUDES / SQUAD_CELLS]; /* by direction, then by squad */

Tile *tile_block(void) { return &tile; }

static int32_t squad_count(void) { return tile.rows * tile.columns / SQUAD_CELLS; }

static bool is_in_order(void) {
    bool is_of_squads =
        tile.rows > 0 && tile.columns > 0 && (tile.rows | tile.columns) % SQUAD_SIDE == 0;
    int64_t cells = (int64_t)tile.rows * tile.columns;
    return is_of_squads && cells <= MOST_TILE_CELLS && tile.directions > 0 &&
           cells * tile.directions <= MOST_TILE_ALTITUDES;
}

/* The place in the tile of a squad's member. */
INLINE int32_t cell_of(int32_t squad, int member) {
    int32_t across = tile.columns / SQUAD_SIDE;
    int32_t row = squad / across * SQUAD_SIDE + member / SQUAD_SIDE;
    return row * tile.columns + squad % across * SQUAD_SIDE + member % SQUAD_SIDE;
}

static Frame midway(const Frame *a, const Frame *b) {
    return (Frame){(a->columns_east + b->columns_east) / 2,
                   (a->columns_north + b->columns_north) / 2, (a->rows_east + b->rows_east) / 2,
                   (a->rows_north + b->rows_north) / 2};
}

static bool is_near(double east, double north, double other_east, double other_north) {
    double apart = size(east - other_east) + size(north - other_north);
    return apart <= SAME_FRAME * (size(east) + size(north));
}

static bool are_alike(const Frame *a, const Frame *b) {
    return is_near(a->columns_east, a->columns_north, b->columns_east, b->columns_north) &&
           is_near(a->rows_east, a->rows_north, b->rows_east, b->rows_north);
}

int32_t begin_tile(void) {
    static const int CORNERS[] = {0, SQUAD_SIDE - 1, SQUAD_CELLS - SQUAD_SIDE, SQUAD_CELLS - 1};
    if (!is_in_order()) return RELIEF_BAD_REQUEST;
    for (int32_t n = 0; n < squad_count(); n++) {
        Squad *squad = &squads[n];
        squad->frame =
            midway(&tile.frames[cell_of(n, 0)], &tile.frames[cell_of(n, SQUAD_CELLS - 1)]);
        squad->shares_ray = true, squad->has_eyes = false;
        for (int corner = 0; corner < COUNT(CORNERS); corner++)
            squad->shares_ray &=
                are_alike(&squad->frame, &tile.frames[cell_of(n, CORNERS[corner])]);
        for (int member = 0; member < SQUAD_CELLS; member++) {
            float eye = squad->eyes[member] = tile.eyes[cell_of(n, member)];
            squad->has_eyes |= eye == eye;
        }
    }
    __builtin_memset(tangents, 0, squad_count() * tile.directions * sizeof *tangents);
    return RELIEF_OK;
}

typedef struct {
    double first, last;
} Steps;

/* Keeps the steps at which the squad touches the sheet, along one of its axes. */
INLINE Steps within(Steps steps, int32_t start, double step, int32_t side) {
    double low = -(SQUAD_SIDE + 1.0) - start, high = (double)side - start;
    if (step == 0) return low <= 0 && high >= 0 ? steps : (Steps){1, 0};
    f64x2 ends = (f64x2){low, high} / step;
    return (Steps){most(steps.first, least(ends[0], ends[1])),
                   least(steps.last, most(ends[0], ends[1]))};
}

/* False if the ray misses the sheet, or the frame is missing. */
INLINE bool aim(const Frame *frame, SinCos azimuth, int32_t top, int32_t left, Ray *ray) {
    const double whole = 1 << STEP_BITS;
    double rows = frame->rows_east * azimuth.sin[0] + frame->rows_north * azimuth.cos[0];
    double columns = frame->columns_east * azimuth.sin[0] + frame->columns_north * azimuth.cos[0];
    double step_m = 1 / most(size(rows), size(columns));
    if (!(step_m > 0 && step_m < 1e9 && size(rows + columns) < 1e9)) return false;
    /* The rounding also puts a ray that runs along a row or a diagonal exactly on it. */
    double row_step = __builtin_rint(rows * step_m * whole),
           column_step = __builtin_rint(columns * step_m * whole);
    Steps steps = {1, least(tile.reach_m / step_m * (1 + 1e-9), 1e9)};
    steps = within(steps, top, row_step / whole, sheet.rows);
    steps = within(steps, left, column_step / whole, sheet.columns);
    if (!(steps.first <= steps.last)) return false;
    *ray = (Ray){(int32_t)row_step,    (int32_t)column_step, top + SHEET_RIM, left + SHEET_RIM,
                 (int32_t)steps.first, (int32_t)steps.last,  (float)step_m};
    return ray->first <= ray->last;
}

/* What earlier sheets have hidden starts a little lower, so that it cannot come back rounded up. */
INLINE void raise_along(const Ray *ray, const SquadValues eyes, SquadValues steepest,
                        int32_t *hint) {
    SquadValues rises;
    float start = ray->step_m * 0.9999f, over_step = 1 / ray->step_m;
    for (int member = 0; member < SQUAD_CELLS; member++) rises[member] = steepest[member] * start;
    follow_ray(ray, eyes, rises, hint);
    for (int member = 0; member < SQUAD_CELLS; member++) {
        float tangent = rises[member] * over_step;
        steepest[member] = steepest[member] < tangent ? tangent : steepest[member];
    }
}

/* Near a pole of the map, each cell has a north of its own. */
static void raise_one_by_one(int32_t n, SinCos azimuth, int32_t top, int32_t left,
                             SquadValues steepest, int32_t *hint) {
    for (int member = 0; member < SQUAD_CELLS; member++) {
        SquadValues alone;
        for (int other = 0; other < SQUAD_CELLS; other++)
            alone[other] = other == member ? squads[n].eyes[member] : (float)MISSING;
        Ray ray;
        if (alone[member] == alone[member] &&
            aim(&tile.frames[cell_of(n, member)], azimuth, top, left, &ray))
            raise_along(&ray, alone, steepest, hint);
    }
}

int32_t raise_horizons(void) {
    if (!is_in_order() || !bounds[0].highest || tile.direction < 0 ||
        tile.direction >= tile.directions)
        return RELIEF_BAD_REQUEST;
    SinCos azimuth = sincos_deg(splat(360.0 * tile.direction / tile.directions));
    SquadValues *steepest = tangents + tile.direction * squad_count();
    int32_t n = 0, hint = 0;
    for (int32_t top = tile.top; top < tile.top + tile.rows; top += SQUAD_SIDE)
        for (int32_t left = tile.left; left < tile.left + tile.columns; left += SQUAD_SIDE, n++) {
            Ray ray;
            if (!squads[n].has_eyes) continue;
            if (!squads[n].shares_ray)
                raise_one_by_one(n, azimuth, top, left, steepest[n], &hint);
            else if (aim(&squads[n].frame, azimuth, top, left, &ray))
                raise_along(&ray, squads[n].eyes, steepest[n], &hint);
        }
    return RELIEF_OK;
}

int32_t write_altitudes(void) {
    if (!is_in_order()) return RELIEF_BAD_REQUEST;
    int32_t count = squad_count(), directions = tile.directions;
    for (int32_t n = 0; n < count; n++)
        for (int member = 0; member < SQUAD_CELLS; member += SQUAD_SIDE)
            write_row_of_angles(tangents[n] + member, count * SQUAD_CELLS, squads[n].eyes + member,
                                directions, tile.altitudes + cell_of(n, member) * directions);
    return RELIEF_OK;
}
