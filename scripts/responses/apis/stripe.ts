import { group, oneOf, type Group } from 'headwaters';
import { byKind, type Json, type Model } from '../model.js';

// Any field that holds an id may hold the object, if the request asks for it to be expanded.
const customer = (): Group<Json> => customers;
const products = group<Json>('products');
const taxRates = group<Json>('tax rates');
const plans = group<Json>('plans', { relations: { product: products } });
const prices = group<Json>('prices', { relations: { product: products } });
const cards: Group<Json> = group<Json>('cards', { relations: { customer } });
const bankAccounts: Group<Json> = group<Json>('bank accounts', { relations: { customer } });
const sources = oneOf({ card: cards, bank_account: bankAccounts }, 'object');
const items: Group<Json> = group<Json>('subscription items', {
  relations: { plan: plans, price: prices, tax_rates: taxRates, subscription: () => subscriptions },
});
const subscriptions: Group<Json> = group<Json>('subscriptions', {
  relations: {
    customer,
    plan: plans,
    default_tax_rates: taxRates,
    default_source: sources,
    'items.data': items,
  },
});
const customers: Group<Json> = group<Json>('customers', {
  relations: { default_source: sources, 'sources.data': sources, 'subscriptions.data': subscriptions },
});
const charges = group<Json>('charges', { relations: { customer: customers, source: sources } });

const identify = byKind(
  {
    product: products,
    tax_rate: taxRates,
    plan: plans,
    price: prices,
    card: cards,
    bank_account: bankAccounts,
    subscription_item: items,
    subscription: subscriptions,
    customer: customers,
    charge: charges,
  },
  ({ object }) => object,
);

export const stripe: Model[] = [
  { file: 'stripe-charge.json', group: charges, identify, lists: [] },
  {
    file: 'stripe-customer.json',
    group: customers,
    identify,
    lists: [
      { name: 'sources', rows: (response) => response.sources.data, group: sources },
      { name: 'subscriptions', rows: (response) => response.subscriptions.data, group: subscriptions },
    ],
  },
];
