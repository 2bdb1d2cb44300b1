export { renderReport } from '@groundshift/report';
