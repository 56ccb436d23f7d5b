#!/bin/sh
# Runs SeaweedFS as a one-node S3 server, and gives it a bucket whose writes are synced to disk.

make_bucket() {
    printf '%s\n' \
        's3.bucket.create -name agcodes' \
        'fs.configure -locationPrefix=/buckets/agcodes/ -fsync -volumeGrowthCount=1 -apply' |
        timeout 20 weed shell -master=127.0.0.1:9333 -filer=127.0.0.1:8888 |
        grep '"fsync": *true'
}

{
    until make_bucket; do sleep 1; done
    : >/tmp/bucket-made
} &

# Only S3 asks for credentials, so the other parts listen on loopback.
exec weed server -dir=/data -ip=127.0.0.1 -master.peers=none -master.volumeSizeLimitMB=256 \
    -volume.max=32 -volume.minFreeSpace=100MiB -volume.preStopSeconds=0 \
    -s3 -s3.ip.bind=0.0.0.0 -s3.port.iceberg=0
