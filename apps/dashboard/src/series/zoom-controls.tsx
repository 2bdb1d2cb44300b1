import { DAY_S, type TimeSpan } from '@groundshift/geodesy';
import type { VNode } from 'preact';
import { Segments } from '../controls/fields';

const RECENT_DAYS: Record<string, number> = { Week: 7, Month: 31, Quarter: 92, Year: 366 };

interface ZoomControlsProps {
  /** Of all the data. */
  whole: TimeSpan;
  zoom: TimeSpan | undefined;
  onZoom: (span?: TimeSpan) => void;
}

/** What dragging does, for keyboards and fingers. */
export function ZoomControls({ whole, zoom, onZoom }: ZoomControlsProps): VNode {
  const { start, end } = zoom ?? whole;
  const lengthS = end - start;
  const recent = Object.keys(RECENT_DAYS).filter(
    (name) => RECENT_DAYS[name] * DAY_S < whole.end - whole.start,
  );
  const chosen = recent.find((name) => end === whole.end && lengthS === RECENT_DAYS[name] * DAY_S);
  const move = (startShare: number, endShare: number) => (): void => {
    const moved = {
      start: Math.max(whole.start, start + startShare * lengthS),
      end: Math.min(whole.end, end + endShare * lengthS),
    };
    onZoom(moved.start === whole.start && moved.end === whole.end ? undefined : moved);
  };
  const pan = (share: number): (() => void) => {
    const held = Math.min(
      Math.max(share, (whole.start - start) / lengthS),
      (whole.end - end) / lengthS,
    );
    return move(held, held);
  };
  return (
    <>
      <Segments
        label="Period"
        options={[...recent, 'All'].map((name) => [name, name] as const)}
        value={zoom ? chosen : 'All'}
        onChange={(name) =>
          onZoom(
            name === 'All'
              ? undefined
              : { start: whole.end - RECENT_DAYS[name] * DAY_S, end: whole.end },
          )
        }
      />
      <div class="segments" role="group" aria-label="Zoom">
        <button aria-label="Earlier" title="Earlier" onClick={pan(-0.5)}>
          ‹
        </button>
        <button aria-label="Zoom out" title="Zoom out" onClick={move(-0.5, 0.5)}>
          −
        </button>
        <button aria-label="Zoom in" title="Zoom in" onClick={move(0.25, -0.25)}>
          +
        </button>
        <button aria-label="Later" title="Later" onClick={pan(0.5)}>
          ›
        </button>
      </div>
    </>
  );
}
