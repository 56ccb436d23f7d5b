# For the test: each replica gets a port of its own, and no name is looked up outside the project.
services:
  replica:
    ports: ["127.0.0.1::8080"]
    dns: [127.0.0.1]
    environment:
      AGCODES_WORKERS: "1"
  balancer:
    dns: [127.0.0.1]
  store:
    dns: [127.0.0.1]
