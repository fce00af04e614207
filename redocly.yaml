telemetry: "off"
apis:
  pricer:
    root: openapi/openapi.json
extends:
  - recommended
rules:
  # The package declares no licence, and a health check refuses nothing.
  info-license: "off"
  operation-4xx-response: "off"
