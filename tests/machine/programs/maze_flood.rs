//! Floods a maze breadth first, giving each reachable cell with its distance from the start.

use std::collections::{HashSet, VecDeque};

type Cell = (usize, usize);

struct Maze {
    rows: Vec<Vec<u8>>,
}

impl Maze {
    #[coro::coroutine(yield = Cell)]
    fn neighbours(&self, (x, y): Cell) {
        for (dx, dy) in [(1, 0), (0, 1), (-1, 0), (0, -1)] {
            let (Some(x), Some(y)) = (x.checked_add_signed(dx), y.checked_add_signed(dy)) else {
                continue;
            };
            if self.rows.get(y).and_then(|row| row.get(x)) == Some(&b'.') {
                yield_!((x, y));
            }
        }
    }

    #[coro::coroutine(yield = (Cell, u32))]
    fn flood(&self, start: Cell) {
        let mut seen = HashSet::from([start]);
        let mut queue = VecDeque::from([(start, 0)]);
        while let Some((cell, distance)) = queue.pop_front() {
            yield_!((cell, distance));
            for next in self.neighbours(cell) {
                if seen.insert(next) {
                    queue.push_back((next, distance + 1));
                }
            }
        }
    }
}

#[test]
fn works() {
    let rows = ["..#..", ".##.#", "....#", "#.##."];
    let maze = Maze {
        rows: rows.map(Vec::from).into(),
    };
    let distances: Vec<_> = maze.flood((0, 0)).map(|(_, distance)| distance).collect();
    assert_eq!(distances, [0, 1, 1, 2, 3, 4, 4, 5, 6, 7, 8]);
    assert_eq!(maze.flood((0, 0)).last(), Some(((4, 0), 8)));
    assert!(maze.flood((0, 0)).all(|(cell, _)| cell != (4, 3)));
    assert_eq!(maze.flood((4, 3)).count(), 1);
}
