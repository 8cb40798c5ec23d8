//! Rasterises lines and closed outlines into pixels with integer arithmetic only.

type Point = (i32, i32);

#[coro::coroutine(yield = Point)]
fn line((mut x, mut y): Point, (end_x, end_y): Point) {
    let (width, height) = ((end_x - x).abs(), (end_y - y).abs());
    let (step_x, step_y) = ((end_x - x).signum(), (end_y - y).signum());
    let mut error = width - height;
    while (x, y) != (end_x, end_y) {
        yield_!((x, y));
        let doubled = 2 * error;
        if doubled > -height {
            error -= height;
            x += step_x;
        }
        if doubled < width {
            error += width;
            y += step_y;
        }
    }
}

#[coro::coroutine(yield = Point)]
fn outline(corners: &[Point]) {
    for pair in corners.windows(2) {
        yield_from!(line(pair[0], pair[1]));
    }
    if let [first, .., last] = *corners {
        yield_from!(line(last, first));
    }
}

#[test]
fn works() {
    let shallow: Vec<_> = line((0, 0), (5, 2)).collect();
    assert_eq!(shallow, [(0, 0), (1, 0), (2, 1), (3, 1), (4, 2)]);
    assert_eq!(outline(&[(1, 1)]).count(), 0);

    let house = [(3, 0), (6, 3), (6, 5), (0, 5), (0, 3)];
    let mut canvas = [['.'; 7]; 6];
    for (x, y) in outline(&house) {
        canvas[y as usize][x as usize] = '#';
    }
    let picture = canvas.map(String::from_iter);
    assert_eq!(picture[..3], ["...#...", "..#.#..", ".#...#."]);
    assert_eq!(picture[3..], ["#.....#", "#.....#", "#######"]);
    assert_eq!(outline(&house).count(), 16);
}
