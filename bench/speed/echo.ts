// A bare Fastify server that parses a body and sends it back: the yardstick for the service's throughput.
import Fastify from "fastify";

const app = Fastify();
app.post("/v1/price", (request, reply) => {
  reply.send(request.body);
});
console.log(JSON.stringify({ address: await app.listen({ port: 0, host: "127.0.0.1" }) }));
