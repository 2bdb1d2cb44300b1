import type { Point } from './paths';

export interface Label {
  text: string;
  at: Point;
  kind: string;
  /** Whether it may cover its own point, as on a line. */
  centred?: boolean;
}

interface Box {
  at: Point;
  halfWidth: number;
}

const LINE_HEIGHT = 15;
const CHARACTER_WIDTH = 8;
const MARKER_RADIUS = 9;

function overlaps(a: Box, b: Box): boolean {
  return (
    Math.abs(a.at[0] - b.at[0]) < a.halfWidth + b.halfWidth &&
    Math.abs(a.at[1] - b.at[1]) < LINE_HEIGHT
  );
}

/** Moves each label's centre to a free side of its point. Earlier ones win; one with no room is left out. */
export function placeLabels(labels: readonly Label[], markers: readonly Point[]): Label[] {
  const taken: Box[] = markers.map((at) => ({ at, halfWidth: MARKER_RADIUS }));
  return labels.flatMap((label) => {
    const halfWidth = (label.text.length * CHARACTER_WIDTH) / 2;
    const [x, y] = label.at;
    const [aside, above] = [halfWidth + MARKER_RADIUS + 6, LINE_HEIGHT + 6];
    const around: Point[] = [
      [x, y - above],
      [x, y + above],
      [x + aside, y],
      [x - aside, y],
    ];
    const free = (label.centred ? [label.at] : around)
      .map((at) => ({ at, halfWidth }))
      .find((box) => !taken.some((other) => overlaps(box, other)));
    if (!free) return [];
    taken.push(free);
    return [{ ...label, at: free.at }];
  });
}

const CROWD_RADIUS = 30;
const LEAST_CROWD = 5;

/** Whether a point has so many neighbours that their symbols and names would hide each other. */
export function isInCrowd([x, y]: Point, points: readonly Point[]): boolean {
  const near = points.filter(
    (other) => (other[0] - x) ** 2 + (other[1] - y) ** 2 < CROWD_RADIUS ** 2,
  );
  return near.length >= LEAST_CROWD;
}
