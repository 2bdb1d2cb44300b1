import { expect, test } from 'vitest';
import { ruleSchema } from '../rule';
import { judgeStream, type LiveRule } from './live';

const NOW = 1_400_000_000;
const DATA = 1_300_000_000;
const rule = (kind: string, more = {}) =>
  ruleSchema.parse({ kind, name: kind, warning: 5, critical: 30, ...more }) as LiveRule;
const healthy = {
  name: 'DAM1',
  ...{
    newest: DATA,
    networkTime: DATA,
    solvedUntil: DATA,
    positionedUntil: DATA,
    fixedUntil: DATA,
  },
  ...{ arrivedAt: NOW - 1, solvedAt: NOW - 1 },
};
const levelOf = (judged: LiveRule, changes: object) => {
  const judgement = judgeStream(judged, { ...healthy, ...changes }, NOW);
  return typeof judgement === 'object' ? judgement.level : judgement;
};

test.each([
  ['streams old data', {}, 'quiet'],
  ['stops with all the others', { arrivedAt: NOW - 301 }, 'warning'],
  ['stops in a fast replay', { arrivedAt: NOW - 10, networkTime: DATA + 2000 }, 'critical'],
  ['is a moment behind in a fast replay', { networkTime: DATA + 2000 }, 'quiet'],
])('silence: a station that %s', (_, changes, level) => {
  expect(levelOf(rule('silent-stream'), changes)).toBe(level);
});

test.each([
  ['is positioned', {}, 'quiet'],
  ['has had no position for 6 minutes', { positionedUntil: DATA - 360 }, 'warning'],
  ['is float', { fixedUntil: DATA - 3600 }, 'quiet'],
  ['waits for a solver that is behind a fast replay', { newest: DATA + 3600 }, 'quiet'],
  ['waits for a solver that has stopped', { newest: DATA + 360, solvedAt: NOW - 360 }, 'warning'],
  ['is silent, which the other rule says', { solvedAt: NOW - 3600 }, 'quiet'],
])('a lost fix: a monitor that %s', (_, changes, level) => {
  expect(levelOf(rule('lost-fix'), changes)).toBe(level);
});

test('a rule that needs fixed positions counts float ones as lost', () => {
  expect(levelOf(rule('lost-fix', { needs: 'fixed' }), { fixedUntil: DATA - 3600 })).toBe(
    'critical',
  );
});
