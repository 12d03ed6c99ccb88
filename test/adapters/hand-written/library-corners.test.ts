// Corners of the libraries. In each, only a model that knows of it can reach the state `bad`.
import { expect, test } from 'vitest';
import { readHandWritten } from '../../../adapters/hand-written/index.js';
import { project } from '../../code/project/project.js';
import { explored } from './support.js';

const CORNERS = {
  ...Object.fromEntries(
    ['onClose ?? close', 'onClose ? open : close'].map((handler) => [
      `a handler may be ${handler}`,
      `import { useState } from 'react';
      export function Door({ onClose }) {
        const [status, setStatus] = useState('idle');
        const open = () => setStatus('open');
        const close = () => { if (status === 'open') setStatus('bad'); };
        return <div><a onClick={open} /><b onClick={${handler}} /></div>;
      }`,
    ]),
  ),
  'an updater of this.setState runs after the handler': `
    import React from 'react';
    export class Door extends React.Component {
      state = { status: 'idle' }; busy = false;
      go = () => { this.busy = true; this.setState(s => ({status: this.busy ? 'open' : 'bad'})); this.busy = false; };
      render() { return this.state.status === 'bad' ? null : <a onClick={this.go} />; }
    }`,
  'JSX that useMemo keeps still has its handlers': `
    import { useMemo, useState } from 'react';
    export function Door() {
      const [status, setStatus] = useState('idle');
      const footer = useMemo(() => <button onClick={() => setStatus(s => s === 'open' ? 'bad' : s)} />, []);
      return <div><a onClick={() => status === 'idle' && setStatus('open')} />{footer}</div>;
    }`,
  'a handler may survive a spread of props': `
    import { useState } from 'react';
    export function Door(props) {
      const [status, setStatus] = useState('idle');
      const close = () => { if (status === 'open') setStatus('bad'); };
      return <div><a onClick={() => setStatus('open')} /><b onClick={close} {...props} /></div>;
    }`,
  'a child may throw into an error boundary': `
    import React from 'react';
    export class Door extends React.Component {
      state = { status: 'idle' };
      static getDerivedStateFromError() { return { status: 'bad' }; }
      render() { return this.state.status === 'bad' ? null : <a onClick={() => this.setState({status:'open'})}>{this.props.children}</a>; }
    }`,
  'the legacy life-cycle methods run': `
    import React from 'react';
    export class Door extends React.Component {
      state = { status: 'idle' };
      UNSAFE_componentWillReceiveProps(next) { if (next.x !== this.props.x && this.state.status === 'open') this.setState({status:'bad'}); }
      render() { return <a onClick={() => this.setState({status:'open'})} />; }
    }`,
  'persist calls onRehydrateStorage': `
    import { create } from 'zustand'; import { persist } from 'zustand/middleware';
    export const useS = create()(persist((set, get) => ({ status: 'idle', hydrated: false, go() { if (get().status === 'idle') set({status: get().hydrated ? 'bad' : 'open'}); } }), { name: 'x', partialize: () => ({}), onRehydrateStorage: () => () => { setTimeout(() => useS.setState({hydrated:true})); } }));`,
  'a synchronous watcher sees a value that is gone by the end of the step': `
    import { ref, watch } from 'vue';
    export function useDoor() {
      const status = ref('idle'); let seen = false;
      watch(status, (s) => { if (s === 'open') seen = true; }, { flush: 'sync' });
      return { status, go() { if (seen) { status.value = 'bad'; return; } status.value = 'open'; status.value = 'idle'; } };
    }`,
  'a getter that makes a new array does not keep events out': `
    import { ref, watch } from 'vue';
    export function useDoor() {
      const status = ref('idle');
      watch(() => [status.value], () => { console.log('x'); });
      return { status, go() { status.value = status.value === 'open' ? 'bad' : 'open'; } };
    }`,
  'a getter may depend on other code': `
    import { ref, watch } from 'vue';
    export function useDoor(props) {
      const status = ref('idle');
      watch(() => props.size > 3 ? 'big' : 'small', () => { if (status.value === 'idle') status.value = 'bad'; });
      return { status, go() { status.value = 'open'; } };
    }`,
  'a watcher can be paused': `
    import { ref, watch } from 'vue';
    export function useDoor() {
      const status = ref('idle');
      const { pause, resume } = watch(status, () => {});
      return { status, go() { status.value = 'open'; }, stop() { pause(); if (status.value === 'open') status.value = 'bad'; resume(); } };
    }`,
  'a shallow ref can be triggered': `
    import { shallowRef, ref, triggerRef, watch } from 'vue';
    export function useDoor() {
      const status = ref('idle'); const items = shallowRef([]);
      watch(items, () => { if (status.value === 'open') status.value = 'bad'; });
      return { status, go() { status.value = 'open'; items.value.push(1); triggerRef(items); } };
    }`,
  'a computed value is given its last one': `
    import { ref, computed } from 'vue';
    export function useDoor() {
      const status = ref('idle');
      const ever = computed((before) => before || status.value === 'open');
      return { go() { if (status.value === 'idle') status.value = ever.value ? 'bad' : 'open'; }, back() { if (ever.value) status.value = 'idle'; } };
    }`,
  'a Pinia plugin may add to a store': `
    import { defineStore } from 'pinia';
    export const useS = defineStore('s', { state: () => ({ status: 'idle' }), actions: { go() { this.status = 'open'; }, out() { this.router.push('/'); if (this.status === 'open') this.status = 'bad'; } } });`,
  '$patch merges deeply': `
    import { defineStore } from 'pinia';
    export const useS = defineStore('s', { state: () => ({ status: 'idle', o: { a: true, b: false } }), actions: { go() { this.$patch({ status: 'open', o: { b: true } }); }, out() { if (this.status === 'open' && this.o.a) this.status = 'bad'; } } });`,
  '$state can be assigned': `
    import { defineStore } from 'pinia';
    export const useS = defineStore('s', { state: () => ({ status: 'idle' }), actions: { go() { this.status = 'open'; }, out() { if (this.status === 'open') this.$state = { status: 'bad' }; } } });`,
  'storeToRefs writes through': `
    import { defineStore, storeToRefs } from 'pinia';
    export const useS = defineStore('s', { state: () => ({ status: 'idle' }), actions: { go() { this.status = 'open'; } } });
    export function out() { const { status } = storeToRefs(useS()); if (status.value === 'open') status.value = 'bad'; }`,
  'Nuxt imports the names of Vue': `
    export function useDoor() { const status = ref('idle'); watch(status, s => { if (s === 'open') status.value = 'bad'; }); return { status, go() { status.value = 'open'; } }; }`,
  'Nuxt imports defineStore': `
    export const useS = defineStore('s', () => { const status = ref('idle'); return { status, go() { status.value = status.value === 'open' ? 'bad' : 'open'; } }; });`,
  'autoBind binds': `
    import { makeAutoObservable } from 'mobx';
    export class S { status = 'idle';
     constructor() { makeAutoObservable(this, {}, { autoBind: true }); }
     go() { this.status = 'open'; fetch('/').then(this._finish); }
     _finish() { if (this.status === 'open') this.status = 'bad'; } }`,
  'action.bound binds': `
    import { makeObservable, observable, action } from 'mobx';
    export class S { status = 'idle';
     constructor() { makeObservable(this, { status: observable, go: action, _finish: action.bound }); }
     go() { this.status = 'open'; setTimeout(this._finish, 5); }
     _finish() { if (this.status === 'open') this.status = 'bad'; } }`,
  'an observable array has clear': `
    import { makeAutoObservable } from 'mobx';
    export class S { status = 'idle'; items = [];
     constructor() { makeAutoObservable(this); }
     go() { this.status = 'open'; } out() { this.items.clear(); if (this.status === 'open') this.status = 'bad'; } }`,
  'a flow can be cancelled': `
    import { makeAutoObservable, flow } from 'mobx';
    export class S { status = 'idle'; job = null;
     constructor() { makeAutoObservable(this); }
     _load = flow(function* () { this.status = 'open'; try { yield fetch('/'); } catch {} this.status = 'idle'; });
     go() { if (this.status === 'idle') this.job = this._load(); } out() { if (this.status === 'open') { this.job.cancel(); this.status = 'bad'; } } }`,
  'a reducer may call caseReducers': `
    import { createSlice } from '@reduxjs/toolkit';
    export const slice = createSlice({ name: 's', initialState: { status: 'idle' }, reducers: { go(s) { if (s.status === 'idle') s.status = 'open'; }, both(s) { if (s.status !== 'idle') return; slice.caseReducers.go(s); if (s.status === 'open') s.status = 'bad'; } } });`,
  'a helper may add several cases': `
    import { createSlice } from '@reduxjs/toolkit'; import { a, b } from 'api';
    const on = (builder, thunk, status) => builder.addCase(thunk.fulfilled, s => { if (s.status === 'idle') s.status = status; });
    export const slice = createSlice({ name: 's', initialState: { status: 'idle' }, reducers: {}, extraReducers(builder) { on(builder, a, 'bad'); on(builder, b, 'open'); } });`,
  'an entity adapter gives the first state': `
    import { createSlice, createEntityAdapter } from '@reduxjs/toolkit';
    const adapter = createEntityAdapter();
    export const slice = createSlice({ name: 's', initialState: adapter.getInitialState({ status: 'idle' }), reducers: { add: adapter.addOne, go(s, a) { s.status = 'open'; adapter.setAll(s, a.payload); }, out(s) { if (s.status === 'open' && s.ids.length > 0 && s.entities.a) s.status = 'bad'; } } });`,
  '@xstate/store may replace its context': `
    import { createStore } from '@xstate/store';
    export const store = createStore({ context: { status: 'idle', token: true }, on: { go: () => ({ status: 'open' }), out: (c) => c.token ? c : { status: 'bad' } } });`,
};

test.each(Object.entries(CORNERS))('%s', (_, source) => {
  const [model] = readHandWritten(project({ 'machine.jsx': source })('machine.jsx'), {});
  expect(explored(model).nodes.map(({ name }) => name)).toContain('bad');
});
