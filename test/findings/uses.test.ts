import { expect, it } from 'vitest';
import { findingsIn, ofKind } from './support.js';

const STATES = `initial: 'idle', states: { idle: { tags: 'calm', on: { GO: 'busy' } }, busy: { initial: 'a', on: { 'ui.*': 'idle' }, states: { a: {} } } }`;
const MACHINE = `import { createMachine } from 'xstate';
export const m = createMachine({ ${STATES} });
export const other = createMachine({ initial: 'theirs', states: { theirs: { on: { THEIRS: 'theirs' } } } });
export const open = createMachine({ initial: 'a', states: { a: { on: { ...globalThis.more } }, ...globalThis.states } });`;

const subjects = (findings, kind) =>
  ofKind(findings, kind)
    .map(({ subject }) => subject)
    .sort();

it('follows a machine to its actors, and reports only where it knows which machine it is', async () => {
  const findings = await findingsIn({
    'machine.ts': MACHINE,
    'plain.ts': `import { createActor, type ActorRefFrom, type SnapshotFrom } from 'xstate';
      import { m, open, other } from './machine';
      const actor = createActor(m.provide({})).start();
      export function run(anyone, typed: ActorRefFrom<typeof m>, flag) {
        actor.send({ type: 'GO' });
        actor.send({ type: 'ui.click' });
        actor.send({ type: flag ? 'GO' : 'PLAIN' });
        actor.subscribe((s) => s.matches({ busy: 'subscribed' }) || s.matches('busy.a') || s.hasTag('calm') || s.hasTag('tag'));
        anyone.send({ type: 'NOT_KNOWN' });
        typed.send({ type: 'TYPED' });
        (flag ? actor : createActor(other)).send({ type: 'THEIRS' });
        createActor(open).send({ type: 'MAY_BE_THERE' });
        createActor(open).getSnapshot().matches('mayBeThere');
      }
      export const select = (s: SnapshotFrom<typeof m>) => s.matches('typed');`,
    'context.tsx': `import React from 'react';
      import { createActorContext, useActor } from '@xstate/react';
      import { m } from './machine';
      export const Shared = createActorContext(m);
      const Own = React.createContext(null);
      export const Provider = ({ children, ...props }) => <Own.Provider value={props}>{children}</Own.Provider>;
      export function useOwn() { return useActor(React.useContext(Own).service); }`,
    'View.tsx': `import { useActorRef, useMachine, useSelector } from '@xstate/react';
      import { Provider, Shared, useOwn } from './context';
      import { m, other } from './machine';
      const either = (s) => s.matches('theirs');
      export function View() {
        const [state, dispatch] = useMachine(m);
        const service = useActorRef(m);
        const flags = [useSelector(service, either), useSelector(useActorRef(other), either), Shared.useSelector((s) => s.matches('shared'))];
        return <Provider service={service}><a onClick={() => dispatch({ type: 'HOOK' })}>{state.matches('hook')}</a></Provider>;
      }
      export function Inner() { const [state] = useOwn(); return state.matches('provided'); }`,
    'vue.ts': `import { useMachine } from '@xstate/vue';
      import { m } from './machine';
      export function setUp() { const { snapshot, send } = useMachine(m); send({ type: 'VUE' }); return snapshot.value.matches('vue'); }`,
    'm.test.ts': `import { createActor } from 'xstate';\nimport { m } from './machine';\ncreateActor(m).send({ type: 'ON_PURPOSE' });`,
  });
  expect(subjects(findings, 'unhandled-event')).toEqual(['HOOK', 'PLAIN', 'TYPED', 'VUE']);
  expect(subjects(findings, 'unknown-state')).toEqual([
    'busy.subscribed',
    'hook',
    'provided',
    'shared',
    'tag',
    'typed',
    'vue',
  ]);
});

it('finds an event that is only declared, and one that a model creates', async () => {
  const findings = await findingsIn({
    'a.ts': `import { sendParent, setup } from 'xstate';
      type Events = { type: 'GO' } | { type: 'FORGOTTEN' | 'TOLD' };
      export const alone = setup({ types: {} as { events: Events } }).createMachine({ on: { GO: { actions: sendParent({ type: 'TOLD' }) } } });`,
    'c.ts': `import { setup } from 'xstate';
      export const imported = setup({ types: { events: {} as { type: 'LEFT_OVER' } | { type: 'SOMEWHERE' } } }).createMachine({});`,
    'd.ts': `import { imported } from './c';\nexport const go = (store) => store.add(imported).send({ type: 'SOMEWHERE' });`,
    'b.ts': `import { interpret } from 'xstate';
      import { createModel } from 'xstate/lib/model';
      const model = createModel({}, { events: { CREATED: () => ({}), UNUSED: () => ({}) } });
      export const b = model.createMachine({ ${STATES} });
      export const go = () => interpret(b).start().send(model.events.CREATED());`,
  });
  expect(
    ofKind(findings, 'unhandled-event').map(({ subject, source }) => `${subject} ${source.file}:${source.line}`),
  ).toEqual(['FORGOTTEN a.ts:2', 'CREATED b.ts:5', 'SOMEWHERE c.ts:2']);
});

it('calls a name missing only if nothing in the project may provide it', async () => {
  const chart = (name, options = '{ actions: { own() {} } }') =>
    `export const ${name} = createMachine({ on: { E: { actions: ['own', '${name}Action'] } } }, ${options});`;
  const findings = await findingsIn({
    'charts.ts': `import { createMachine } from 'xstate';
      ${['derived', 'stored', 'long', 'hooked', 'passed', 'lacking', 'tested'].map((name) => chart(name)).join('\n')}
      ${chart('spread', '{ actions: { ...globalThis.more } }')}
      ${chart('abstract', '{}')}`,
    'use.tsx': `import { useMachine } from '@xstate/react';
      import * as charts from './charts';
      export function View(props) {
        useMachine(charts.derived.provide({ actions: { derivedAction() {}, lackingAction() {} } }));
        useMachine(charts.hooked, { actions: { hookedAction() {} } });
        useMachine(charts.passed, props.options);
      }`,
    'store.ts': `import { store } from 'a-package';\nexport const use = () => store.configure('x', { actions: { storedAction() {} } });`,
    'long.ts': `import { long } from './charts';\nexport const made = long.provide({ actions: { longAction() { return '${'x'.repeat(500)}'; } } });`,
    'charts.test.ts': `import { tested } from './charts';\nexport const run = () => tested.provide({ actions: { testedAction() {} } });`,
  });
  expect(subjects(findings, 'missing-implementation')).toEqual(['lackingAction', 'testedAction']);
});
