import { defineSpec } from 'kripkit';
import { transfer } from './transfer.js';

export default defineSpec({
  model: transfer,
  events: { SUBMIT: [{ amount: 1000 }, { amount: 1001 }] },
  properties: { 'large transfers are reviewed': 'AG (sent & context.amount > 1000 -> context.reviewed)' },
});
