import type { Alarm } from '@groundshift/alarms';
import type { Warning } from '@groundshift/diagnostics';
import type { Ecef, GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Interpolation, Mode, SolutionStatus, SolverSettings } from '@groundshift/solutions';
import type {
  Analysis,
  Axis,
  ByComponent,
  EpochRow,
  SessionMovement,
  WrmsMm,
} from '@groundshift/time-series';

/** One row of `solutions.csv`. A rejected one has no position, offset or sigma. */
export interface ReportSolution {
  start: GpsTime;
  end: GpsTime;
  mode: Mode;
  status: SolutionStatus;
  position?: Ecef;
  /** From the station's origin. */
  offsetMm?: ByComponent;
  sigmaMm?: ByComponent;
  note: string;
}

/** The positions by epoch around a movement. */
export interface Closeup {
  span: TimeSpan;
  epochs: Pick<EpochRow, 'time' | 'offsetMm' | 'mode' | 'status'>[];
}

export interface FixCount {
  solutions: number;
  fixed: number;
}

export interface ReportStation {
  id: string;
  role: 'reference' | 'monitor';
  description?: string;
  axis?: Axis | null;
  /** For the map. Default: that of the latest solution. */
  position?: Ecef;
  interpolation?: Interpolation;
  /** Of every mode, in any order. */
  solutions: ReportSolution[];
  /** Set where `solutions` has been thinned: how many there were. */
  tally?: { sessions: number; modes: Partial<Record<Mode, FixCount>> };
  wrmsMm: Partial<Record<Mode, WrmsMm>>;
  analysis?: Analysis & { mode: Mode };
  /** Within sessions, in order of time. */
  movements?: SessionMovement[];
  closeups?: Closeup[];
}

/** The residuals of one reference baseline in one session. */
export interface ReportResiduals {
  master: string;
  reference: string;
  lengthM: number;
  fixedShare: number;
  rmsMm: number;
  satellites: { satellite: string; time: number[]; residualMm: number[]; ionosphereMm: number[] }[];
}

export interface ReportData {
  network: string;
  /** Whether the observations came from the simulator. The report then says so on every page. */
  simulated: boolean;
  /** The software's version. */
  version: string;
  settings?: SolverSettings;
  stations: ReportStation[];
  /** Baselines between two stations, each named `FIRST>SECOND`. */
  pairs?: ReportStation[];
  /** Of any number of sessions, in any order. The report joins those of one baseline. */
  residuals: ReportResiduals[];
  /** Those that were active in the period. Absent when no rules were evaluated. */
  alarms?: Alarm[];
  warnings: Warning[];
}
