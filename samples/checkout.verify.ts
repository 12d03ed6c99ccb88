import { defineSpec, requirementsFor } from 'kripkit';
import { checkout } from './checkout';

const { onlyAfter, alwaysPossible, leadsTo } = requirementsFor(checkout);

export default defineSpec({
  model: checkout,
  properties: {
    'never ships unpaid': onlyAfter('shipping', { action: 'charge' }),
    'can always finish': alwaysPossible('final'),
    'a payment is always answered': leadsTo('payment.pending', { not: 'payment.pending' }),
  },
});
