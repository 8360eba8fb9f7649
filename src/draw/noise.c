#include "draw/noise.h"

#include <string.h>

noise noise_share(const noise *source, size_t index, size_t count,
                  size_t offset) {
  noise share = *source;
  share.given = source->given == NULL ? NULL : source->given + offset;
  share.streams = source->streams / count;
  share.first_stream += index * share.streams;
  return share;
}

void noise_open(noise_reader *reader, const noise *source, uint64_t stream,
                size_t offset) {
  reader->given = source->given == NULL ? NULL : source->given + offset;
  if (reader->given == NULL) {
    rng_open(&reader->rng, source->key, source->field,
             source->first_stream + stream, source->avx2);
  }
}

void noise_read(noise_reader *reader, size_t n, double *out) {
  if (reader->given == NULL) {
    rng_normals(&reader->rng, n, out);
  } else {
    memcpy(out, reader->given, n * sizeof(double));
    reader->given += n;
  }
}
