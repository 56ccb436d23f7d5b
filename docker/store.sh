#!/bin/sh
# Runs SeaweedFS as a one-node S3 server with one bucket, on a disk that every write reaches.

# SeaweedFS syncs neither an S3 object nor its name, whatever its -fsync option says. So the kernel
# does it: a write to a file with the attribute S returns once it is on the disk.
make_writes_synchronous() {
    chattr -R +S /data || return
    # Some file systems take the attribute, but do not hand it on to new files.
    rm -f /data/new-file && : >/data/new-file && lsattr /data/new-file | grep -q '^[^ ]*S'
}

make_bucket() {
    printf '%s\n' \
        's3.bucket.create -name agcodes' \
        'fs.configure -locationPrefix=/buckets/agcodes/ -volumeGrowthCount=1 -apply' |
        timeout 20 weed shell -master=127.0.0.1:9333 -filer=127.0.0.1:8888 |
        grep '"volumeGrowthCount": *1'
}

make_writes_synchronous ||
    echo "WARNING: writes to /data are not synchronous, so a power cut can lose the newest" \
        "specs. The volume must be on ext4 or XFS, and the image needs chattr and lsattr." >&2

{
    until make_bucket; do sleep 1; done
    : >/tmp/bucket-made
} &

# Only S3 asks for credentials, so the other parts listen on loopback.
exec weed server -dir=/data -ip=127.0.0.1 -master.peers=none -master.volumeSizeLimitMB=256 \
    -volume.max=32 -volume.minFreeSpace=100MiB -volume.preStopSeconds=0 \
    -s3 -s3.ip.bind=0.0.0.0 -s3.port.iceberg=0
