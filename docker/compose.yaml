# Three stateless replicas behind nginx, sharing an S3 server. See docs/deployment.md.

x-credentials: &credentials
  AWS_ACCESS_KEY_ID: agcodes
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET:?set it to a password for the store}

services:
  replica:
    image: ${AGCODES_IMAGE:-agcodes}
    deploy:
      replicas: 3
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    # Longer than a request's deadline, so that a replica can drain.
    stop_grace_period: &grace 70s
    depends_on:
      store:
        condition: service_healthy
    networks: [front, back]
    environment:
      <<: *credentials
      AWS_ENDPOINT: http://store:8333
      AWS_ALLOW_HTTP: "true"
      AWS_REGION: us-east-1
      AGCODES_STORE: s3://agcodes/specs
      AGCODES_API_KEYS: ${AGCODES_API_KEYS:?set it to comma-separated bearer tokens}
      AGCODES_MEMORY_MIB: ${AGCODES_MEMORY_MIB:-2048}

  balancer:
    image: ${NGINX_IMAGE:-nginx:1.28}
    restart: unless-stopped
    entrypoint: [nginx, -c, /etc/agcodes/nginx.conf]
    # It stops first, and must pass on the replies that the replicas still owe.
    stop_signal: SIGQUIT
    stop_grace_period: *grace
    depends_on: [replica]
    networks: [front]
    ports: ["${PUBLISH:-127.0.0.1:8080}:8080"]
    volumes: ["./nginx.conf:/etc/agcodes/nginx.conf:ro"]

  store:
    image: ${SEAWEEDFS_IMAGE:-chrislusf/seaweedfs:4.18}
    restart: unless-stopped
    entrypoint: [sh, /etc/agcodes/store.sh]
    healthcheck:
      test: [CMD, sh, -c, test -e /tmp/bucket-made]
      interval: 2s
      start_period: 180s
    networks: [back]
    volumes: ["./store.sh:/etc/agcodes/store.sh:ro", "specs:/data"]
    environment: *credentials

networks:
  front:
  back:
    internal: true

volumes:
  specs:
