# From the top of the checkout: docker build -f deploy/Dockerfile -t groundshift:1.1.0 .
FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY tsconfig.base.json tsconfig.json ./
COPY apps apps
COPY libs libs
COPY prisma prisma
COPY deploy/build deploy/build
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
ENV NODE_ENV=production GROUNDSHIFT_HOST=0.0.0.0 GROUNDSHIFT_DATA_DIR=/data
WORKDIR /app
# The embedded PostgreSQL links its libraries in place at first start, so its folder is writable.
COPY --from=build --chown=node:node /app/node_modules node_modules
COPY --from=build /app/package.json ./
COPY --from=build /app/prisma/migrations prisma/migrations
COPY --from=build /app/dist dist
RUN install -d -o node -g node /data
# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
# The second is for --caster-port 2101.
EXPOSE 8080 2101
ENTRYPOINT ["node", "/app/dist/groundshift.js"]
CMD ["serve"]
