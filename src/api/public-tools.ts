export { characterise, type Explanation, explain, forget, quotient } from './explain.js';
