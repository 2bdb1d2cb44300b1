export {
  DEFAULT_SOLVER_SETTINGS,
  REFERENCES_FOR_CORRECTION,
  type SolverSettings,
} from '@groundshift/solutions';
