// A scan is lifted out of the JSON before that is parsed. The request must mean what it would without that.
import { randomBytes } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import express from 'express';
import { expect, test } from 'vitest';
import { createBodyParser } from '../../src/api/http/body.ts';
import { parseOrRefuse } from '../../src/api/http/problems.ts';
import { portInRequest } from '../../src/api/schemas/application.ts';
import { listen } from '../connectors/cdb/link.ts';
import { applicationFor, copyOf, NUMBER } from '../support/applications.ts';

const FILE = randomBytes(60_001);
const SCAN = FILE.toString('base64');
const JSON_TEXT = JSON.stringify(applicationFor(NUMBER, { documents: [copyOf('application', FILE)] }));

async function parsed(body) {
  let outcome;
  const { url } = await listen(
    express().use(async (request, response) => {
      // The body is only lent.
      const keep = async (given) => deserialize(serialize(given));
      outcome = await createBodyParser()(request, true, keep).catch((problem) => problem);
      response.end();
    }),
  );
  await fetch(url, { method: 'POST', body, headers: { 'content-type': 'application/json' } });
  return outcome;
}

function meaningOf(body) {
  try {
    const { documents, ...rest } = parseOrRefuse(portInRequest, body, 'body');
    return { ...rest, files: documents.map(({ content }) => Buffer.from(content).toString('base64')) };
  } catch (problem) {
    return problem.extras.errors;
  }
}

test('a scan in plain base64 comes as its bytes', async () => {
  const body = await parsed(JSON_TEXT);
  expect(FILE.equals(body.documents[0].contentBase64)).toBe(true);
  expect(meaningOf(body)).toEqual(meaningOf(JSON.parse(JSON_TEXT)));
});

test.each([
  ['with escaped slashes', JSON_TEXT.replace(SCAN, SCAN.replaceAll('/', '\\/'))],
  ['without padding', JSON_TEXT.replace(SCAN, SCAN.replaceAll('=', ''))],
  ['with a foreign character', JSON_TEXT.replace(SCAN, `!${SCAN.slice(1)}`)],
  ['in another field', JSON_TEXT.replace('{', `{"externalId":"${SCAN}",`)],
  ['in a field that is unknown there', JSON_TEXT.replace('{', `{"contentBase64":"${SCAN}",`)],
  ['behind a name that only ends so', JSON_TEXT.replace('{', `{",\\"contentBase64":"${SCAN}",`)],
])('a scan %s means what it does in the whole JSON', async (_form, text) => {
  expect(meaningOf(await parsed(text))).toEqual(meaningOf(JSON.parse(text)));
});

test('broken JSON around a scan is refused', async () => {
  expect((await parsed(JSON_TEXT.slice(0, -1))).message).toMatch(/JSON/);
});

test.each([
  [undefined, 'required'],
  [null, 'required'],
  [5, 'wrongType'],
  [{ type: 'Buffer', data: [1] }, 'wrongType'],
])('%j is no content', (contentBase64, code) => {
  const documents = [{ ...copyOf('application', FILE), contentBase64 }];
  const errors = meaningOf(JSON.parse(JSON.stringify(applicationFor(NUMBER, { documents }))));
  expect(errors).toMatchObject([{ pointer: '/documents/0/contentBase64', code }]);
});
