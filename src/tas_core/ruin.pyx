"""Ruin and recreate."""

cimport cython
from libc.math cimport INFINITY

from tas_core cimport tuning
from tas_core.chains cimport String, string_at
from tas_core.change cimport Change, Edit, is_accepted, make, weigh
from tas_core.day cimport COLLECT, NOISE, NONE, Box
from tas_core.load cimport box_count, fill
from tas_core.picker cimport (
    BY_TIME, ODD, any_of, follower, goes_by_place, leader, near, partner, same_gate, spot_near,
    urgent_load
)
from tas_core.rng cimport below, uniform
from tas_core.routes cimport Truck, head_of, refresh_truck, start_of, take_slots
from tas_core.span cimport smaller


@cython.final
cdef class Ruin:
    def __init__(self, Picker picker not None):
        self.routes, self.picker = picker.routes, picker
        self.insertion = Insertion(self.routes)
        self.insertion.blinks = True

    cdef bint attempt(self, const Weights* weights, double budget) noexcept nogil:
        cdef int index
        self.price = Price(0, 0, 0, 0, 0, 0, True)
        self.loose_count = self.loose_boxes = self.undo_count = self.truck_count = 0
        self.taken_count = self.dropped_count = 0
        self.insertion.weights = weights[0]
        _ruin(self, _pick_up_boxes(self))
        self.insertion.on_time = self.price.missing < 0
        _sort_loose(self)
        cdef bint hopeful = below(&self.routes.rng, 2)  # that a box pays for itself with the next
        for index in range(self.loose_count):
            _put_back(self, &self.loose[index], hopeful, budget - weigh(&self.price, weights))
            # A load that is still to go back seldom lowers the price.
            if self.price.missing > 0 or (
                self.price.missing == 0 and weigh(&self.price, weights) > budget
            ):
                self.price.fits = False
                break
        if not is_accepted(&self.price, weights, budget):
            _undo(self)
            return False
        for index in range(self.dropped_count):
            self.routes.unplace(self.dropped[index])
        return True


cdef int _pick_up_boxes(Ruin ruin) noexcept nogil:
    """Take some of the unplaced boxes, or none. Returns a load to ruin for them, or any."""
    cdef int _, position, box = NONE
    for _ in range(below(&ruin.routes.rng, tuning.RUIN_TAKES_BOXES + 1)):
        if ruin.routes.unplaced_count:
            position = _draw_unplaced(ruin.routes)
            box = ruin.taken[ruin.taken_count] = ruin.routes.unplaced[position]
            ruin.taken_count += 1
            ruin.routes.take_unplaced(position)
            _count_box(ruin, box, -1)
            _loosen_box(ruin, box, ruin.routes.day.boxes[box].first[COLLECT])
    if box != NONE and below(&ruin.routes.rng, 2):
        position = same_gate(ruin.picker, box)
        if position != NONE:
            return position
    return urgent_load(ruin.picker)


cdef inline int _draw_unplaced(Routes routes) noexcept nogil:
    """The higher in rank of two."""
    cdef int a = below(&routes.rng, routes.unplaced_count)
    cdef int b = below(&routes.rng, routes.unplaced_count)
    cdef const Box* first = &routes.day.boxes[routes.unplaced[a]]
    return a if first.rank >= routes.day.boxes[routes.unplaced[b]].rank else b


cdef inline void _count_box(Ruin ruin, int box, int sign) noexcept nogil:
    ruin.price.missing += sign * ruin.routes.day.boxes[box].rank
    ruin.price.cost += sign * ruin.routes.day.boxes[box].skip_cost


cdef inline void _loosen_box(Ruin ruin, int box, double start) noexcept nogil:
    cdef Loose* loose = &ruin.loose[ruin.loose_count]
    if fill(ruin.routes.day, &loose.load, box, NONE, False):
        loose.start, loose.load.run.busy = start, 0
        ruin.loose_count += 1
    else:
        _drop(ruin, box)
    ruin.loose_boxes += 1


cdef inline void _drop(Ruin ruin, int box) noexcept nogil:
    ruin.dropped[ruin.dropped_count] = box
    ruin.dropped_count += 1
    _count_box(ruin, box, 1)


cdef void _ruin(Ruin ruin, int seed) noexcept nogil:
    cdef String strings[tuning.RUINED_TRUCKS]
    cdef int _, index, node = seed
    for _ in range(1 + below(&ruin.routes.rng, tuning.RUINED_TRUCKS) if seed != NONE else 0):
        if node != NONE and _is_new(ruin, ruin.routes.nodes[node].truck):
            strings[ruin.truck_count - 1] = string_at(ruin.routes, node, tuning.RUINED_STRING)
        node = _related(ruin.picker, seed)
    ruin.ruined_count = ruin.truck_count
    if ruin.truck_count and below(&ruin.routes.rng, tuning.RUIN_SIDES) < tuning.RUIN_WHOLE_DAY:
        index = ruin.trucks[0]
        strings[0].first = ruin.routes.nodes[head_of(index)].next
        strings[0].count = ruin.routes.trucks[index].loads
    for index in range(ruin.ruined_count):
        _remove(ruin, ruin.trucks[index], strings[index])


cdef inline int _related(Picker picker, int node) noexcept nogil:
    if goes_by_place(picker):
        return leader(picker, node) if below(&picker.routes.rng, 2) else follower(picker, node)
    if below(&picker.routes.rng, 2):
        return any_of(picker, BY_TIME)
    return partner(picker, node, start_of(&picker.routes.nodes[node]))


cdef inline bint _is_new(Ruin ruin, int truck) noexcept nogil:
    """Note that a truck is edited. False if it was already."""
    cdef int index
    for index in range(ruin.truck_count):
        if ruin.trucks[index] == truck:
            return False
    ruin.trucks[ruin.truck_count] = truck
    ruin.truck_count += 1
    return True


cdef void _remove(Ruin ruin, int truck, String string) noexcept nogil:
    cdef int _, side, node = string.first
    cdef const Load* load
    for _ in range(string.count):
        if ruin.loose_boxes + 2 > MOST_LOOSE:
            break
        load = &ruin.routes.nodes[node].load
        if load.box[1] != NONE and below(&ruin.routes.rng, tuning.SPLIT_SIDES) < tuning.SPLIT_PAIR:
            for side in range(2):
                _loosen_box(ruin, load.box[side], start_of(&ruin.routes.nodes[node]))
        else:
            ruin.loose[ruin.loose_count] = Loose(load[0], start_of(&ruin.routes.nodes[node]), 0)
            ruin.loose_count += 1
            ruin.loose_boxes += box_count(load)
        _note(ruin, REMOVED, ruin.routes.nodes[node].prev, load)
        take_slots(ruin.routes, load, -1)
        side, node = node, ruin.routes.nodes[node].next
        ruin.routes.unlink(side)
    _tally(ruin, truck, -1)
    refresh_truck(ruin.routes, truck)
    _tally(ruin, truck, 1)


cdef inline void _tally(Ruin ruin, int number, int sign) noexcept nogil:
    cdef const Truck* truck = &ruin.routes.trucks[number]
    ruin.price.cost += sign * truck.cost
    ruin.price.excess += sign * truck.excess
    ruin.price.late += sign * (truck.late_at != NONE)
    ruin.price.trucks += sign * (truck.loads > 0 and truck.outset.fixed_cost > 0)


cdef inline void _note(Ruin ruin, Deed deed, int node, const Load* load) noexcept nogil:
    ruin.undo[ruin.undo_count] = Undo(deed, node, load[0])
    ruin.undo_count += 1


cdef void _sort_loose(Ruin ruin) noexcept nogil:
    """Those of the highest rank go first."""
    cdef bint by_length = below(&ruin.routes.rng, tuning.ORDER_SIDES) < tuning.LONGEST_FIRST
    cdef int index, at
    cdef Loose loose
    for index in range(ruin.loose_count):
        loose = ruin.loose[index]
        loose.order = uniform(&ruin.routes.rng)
        if by_length and loose.load.shape != NONE:
            loose.order = 1 - 1 / (1 + loose.load.run.busy)
        elif by_length:
            loose.order = 1
        loose.order += 2 * min(2, max(
            ruin.routes.day.boxes[loose.load.box[0]].rank,
            ruin.routes.day.boxes[loose.load.box[box_count(&loose.load) - 1]].rank,
        ))
        at = index
        while at and ruin.loose[at - 1].order < loose.order:
            ruin.loose[at] = ruin.loose[at - 1]
            at -= 1
        ruin.loose[at] = loose


cdef void _put_back(Ruin ruin, const Loose* loose, bint hopeful, double budget) noexcept nogil:
    cdef int index, side, node
    cdef double worth = 0
    cdef const Box* box
    for side in range(box_count(&loose.load)):
        box = &ruin.routes.day.boxes[loose.load.box[side]]
        worth += INFINITY if box.rank or hopeful else box.skip_cost
    if ruin.price.missing == 0:
        worth = smaller(worth, budget + NOISE)
    ruin.insertion.start(&loose.load, worth)
    for index in range(ruin.ruined_count):
        ruin.insertion.try_truck(ruin.trucks[index])
    for index in range(tuning.RUIN_SPOTS):
        if goes_by_place(ruin.picker):
            node = spot_near(ruin.picker, &loose.load, loose.start)
        else:
            node = any_of(ruin.picker, BY_TIME)
            node = ruin.routes.nodes[node].prev if node != NONE and index % 2 else node
        if node != NONE:
            ruin.insertion.try_after(node)
    node = near(ruin.picker, ODD, loose.start)
    if node != NONE:
        ruin.insertion.try_with(node)
    if ruin.insertion.best == NULL or ruin.price.trucks < 0:
        node = ruin.routes.empty_truck()
        if node != NONE:
            ruin.insertion.try_truck(node)
    if ruin.insertion.best == NULL:
        for side in range(box_count(&loose.load)):
            _drop(ruin, loose.load.box[side])
    else:
        _make(ruin, ruin.insertion.best)


cdef void _make(Ruin ruin, const Change* change) noexcept nogil:
    cdef const Edit* edit = &change.edit[0]
    cdef int node = ruin.routes.nodes[edit.before].next, truck = ruin.routes.nodes[node].truck
    _is_new(ruin, truck)
    if edit.removed:
        _note(ruin, REPLACED, node, &ruin.routes.nodes[node].load)
    _tally(ruin, truck, -1)
    make(ruin.routes, change)
    _tally(ruin, truck, 1)
    if not edit.removed:
        _note(ruin, INSERTED, ruin.routes.nodes[edit.before].next, &edit.loads[0])


cdef void _undo(Ruin ruin) noexcept nogil:
    """In reverse, so that each load gets its old node back, and the picker's lists stay true."""
    cdef int index
    cdef const Undo* undo
    for index in range(ruin.undo_count - 1, -1, -1):
        undo = &ruin.undo[index]
        if undo.deed != REMOVED:
            take_slots(ruin.routes, &ruin.routes.nodes[undo.node].load, -1)
        if undo.deed != INSERTED:
            take_slots(ruin.routes, &undo.load, 1)
        if undo.deed == REMOVED:
            ruin.routes.link(&undo.load, undo.node)
        elif undo.deed == INSERTED:
            ruin.routes.unlink(undo.node)
        else:
            ruin.routes.nodes[undo.node].load = undo.load
    for index in range(ruin.truck_count):
        refresh_truck(ruin.routes, ruin.trucks[index])
    for index in range(ruin.taken_count):
        ruin.routes.unplace(ruin.taken[index])
