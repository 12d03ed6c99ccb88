export { characterise, type Explanation, explain, forget, quotient } from './explain.js';
export { type LearnOptions, type Lesson, learn } from './learn.js';
export { type RepairOptions, type RepairReport, repair } from './repair.js';
