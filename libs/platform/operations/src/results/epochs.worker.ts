export { solveStored } from '@groundshift/mixed-mode';
