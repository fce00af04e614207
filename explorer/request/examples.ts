import { textOf } from "./text.js";

export interface Example {
  name: string;
  title: string;
  /** Its route's summary. */
  group: string;
  text: string;
}

interface Operation {
  summary: string;
  requestBody?: { content: Record<string, { examples?: Record<string, { summary: string; value: unknown }> }> };
}

/** The JSON examples of the OpenAPI document, which needs no key. */
export async function loadExamples(): Promise<Example[]> {
  const response = await fetch("openapi.json");
  if (!response.ok) throw new Error(`openapi.json has status ${response.status}`);
  const { paths }: { paths: Record<string, { post?: Operation }> } = await response.json();
  return Object.values(paths).flatMap(({ post }) => {
    if (!post) return [];
    const examples = Object.entries(post.requestBody?.content["application/json"]?.examples ?? {});
    return examples.map(([name, { summary, value }]) => ({
      name,
      title: summary,
      group: post.summary,
      text: textOf(value),
    }));
  });
}
