# One Kafka broker in KRaft mode, and a processor that follows it. BBOX and YEARS apply when the project is first created:
#   BBOX=-66,-16,-46,-4 YEARS=2003- docker compose up --build
services:
  kafka:
    image: apache/kafka:4.1.0
    ports:
      - 127.0.0.1:9092:9092
    volumes:
      - kafka:/var/lib/kafka/data
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: HOST://:9092,CONTAINERS://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,CONTAINERS://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTAINERS:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LOG_RETENTION_MS: -1

  processor:
    build: .
    depends_on:
      - kafka
    restart: on-failure
    stop_grace_period: 2m
    ports:
      - 127.0.0.1:9464:9464
    volumes:
      - project:/project
    environment:
      BBOX: ${BBOX:--66,-16,-46,-4}
      YEARS: ${YEARS:-2003-}
    entrypoint:
      - sh
      - -ec
      - |
        [ -f streamcarbon.toml ] || streamcarbon init . --bbox="$$BBOX" --years "$$YEARS" --kafka kafka:19092
        exec streamcarbon run --follow --listen 0.0.0.0:9464 --log-format json

volumes:
  kafka:
  project:
