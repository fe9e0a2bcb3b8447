# The daemon, Mosquitto and PostgreSQL. docs/operations.md says how to make the secrets.
# The ports are published on loopback: put TLS in front before you widen that.
services:
  dispatch:
    build: { context: .., dockerfile: deploy/Dockerfile }
    restart: always
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    depends_on: [mosquitto, postgres]
    environment:
      DISPATCH_MQTT__URL: mqtt://mosquitto:1884
      DISPATCH_MQTT__USERNAME: dispatch
      DISPATCH_MQTT__PASSWORD_FILE: /run/secrets/mqtt_password
      DISPATCH_STORE__URL_FILE: /run/secrets/store_url
      DISPATCH_WEB__LISTEN: 0.0.0.0:8080
      DISPATCH_WEB__SECRET_FILE: /run/secrets/web_secret
    secrets: [mqtt_password, store_url, web_secret]
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - dispatch:/data
      - ./dispatch.toml:/data/dispatch.toml:ro

  mosquitto:
    image: eclipse-mosquitto:2
    restart: always
    secrets: [mosquitto_passwords]
    ports: ["127.0.0.1:1883:1884"]
    volumes:
      - mosquitto:/mosquitto/data
      - ./mosquitto-accounts.conf:/mosquitto/config/mosquitto.conf:ro
      - ./mosquitto.conf:/mosquitto/conf.d/dispatch.conf:ro
      - ./mosquitto.acl:/mosquitto/mosquitto.acl:ro

  postgres:
    image: postgres:15
    restart: always
    environment:
      POSTGRES_USER: dispatch
      POSTGRES_PASSWORD_FILE: /run/secrets/postgres_password
    secrets: [postgres_password]
    volumes: ["postgres:/var/lib/postgresql/data"]

secrets:
  mosquitto_passwords: { file: secrets/mosquitto_passwords }
  mqtt_password: { file: secrets/mqtt_password }
  postgres_password: { file: secrets/postgres_password }
  store_url: { file: secrets/store_url }
  web_secret: { file: secrets/web_secret }

volumes: { dispatch: {}, mosquitto: {}, postgres: {} }
