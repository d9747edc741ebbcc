# From the top of the checkout: docker build --file deploy/Dockerfile --tag blockbook .
FROM python:3.11-slim AS build
WORKDIR /source
COPY requirements.txt .
RUN python -m venv /opt/blockbook \
 && /opt/blockbook/bin/pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN /opt/blockbook/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 blockbook && install --directory --owner blockbook --mode 700 /data
COPY --from=build /opt/blockbook /opt/blockbook
ENV PATH=/opt/blockbook/bin:$PATH BLOCKBOOK_DATA=/data PYTHONUNBUFFERED=1
USER blockbook
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["blockbook"]
CMD ["serve", "--host", "0.0.0.0"]
