//! Goals that wait for a variable: `dif/2` and `freeze/2`.

use super::cell::Cell;
use super::store::Store;

/// A call to run later.
#[derive(Clone, Copy)]
pub struct StoredCall {
    pub predicate: u32,
    /// The address of its arguments.
    pub arguments: u32,
}

impl StoredCall {
    pub fn pack(self) -> Cell {
        Cell::raw(u64::from(self.predicate) << 32 | u64::from(self.arguments))
    }

    pub fn unpack(cell: Cell) -> StoredCall {
        StoredCall { predicate: (cell.bits() >> 32) as u32, arguments: cell.bits() as u32 }
    }
}

/// A waiting goal is four cells: the next goal of the same variable, its kind, and two operands.
const DIF: Cell = Cell::raw(0);
const FREEZE: Cell = Cell::raw(1);

impl Store {
    /// Requires that two terms never become identical.
    pub fn dif(&mut self, left: Cell, right: Cell) -> bool {
        let (mark, woken) = (self.mark(), self.woken.len());
        let unifiable = self.unify(left, right);
        let binding = self.first_change(mark).map(|address| (Cell::reference(address), self.heap[address]));
        self.restore(mark);
        self.woken.truncate(woken);
        match binding {
            _ if !unifiable => return true,
            None => return false,
            // The terms cannot become identical until the two sides of this binding do, so only those are watched.
            Some(sides) => {
                for variable in [sides.0, sides.1].into_iter().filter(|side| side.is_reference()) {
                    self.suspend(variable, [DIF, left, right]);
                }
            }
        }
        true
    }

    pub fn freeze(&mut self, variable: Cell, call: StoredCall) {
        self.suspend(variable, [FREEZE, variable, call.pack()]);
    }

    fn suspend(&mut self, variable: Cell, [kind, first, second]: [Cell; 3]) {
        let next = Cell::raw(self.heap[variable.address()].address() as u64);
        let goal = self.structure(Cell::UNBOUND, [next, kind, first, second]);
        self.set(variable.address(), goal);
    }

    /// Rechecks the `dif`s of variables that were just bound, and gives their frozen calls, the latest first.
    pub fn wake(&mut self) -> Option<Vec<StoredCall>> {
        let (mut thawed, mut moved) = (Vec::new(), Vec::new());
        while let Some(mut goal) = self.woken.pop() {
            while goal != 0 {
                let [next, kind, first, second] = [0, 1, 2, 3].map(|field| self.heap[goal + field]);
                let first = self.resolve(first);
                self.fuel -= 1;
                if kind == DIF {
                    self.dif(first, self.resolve(second)).then_some(())?;
                } else if first.is_reference() {
                    moved.push((first, StoredCall::unpack(second)));
                } else {
                    thawed.push(StoredCall::unpack(second));
                }
                goal = next.bits() as usize;
            }
        }
        // Calls that go on waiting, for another variable, keep their order.
        moved.into_iter().rev().for_each(|(variable, call)| self.freeze(variable, call));
        Some(thawed)
    }
}
