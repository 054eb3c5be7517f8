#include "output/endings.h"

#include "base/compress.h"
#include "base/words.h"

#include <string.h>

static const char *const endings[] = {
    [PS_ENDS_FOREIGN] = "tsv|xls|xlsx|ods|parquet|feather|arrow|h5|hdf5|npy|npz|mat|pkl|pickle|rds|"
                        "db|sqlite|yaml|yml|toml|md|tex|doc|docx|pptx|"
                        "png|jpg|jpeg|gif|bmp|tif|tiff|webp|pdf|ps|eps|emf|mp4|"
                        "gexf|net|mtx|dimacs|edgelist|ncol|brite|cm|erf|"
                        "zip|7z|rar|tar|tgz|z|lz|lz4|lzma|br|gz|xz|bz2|zst|gzip|bzip2|zstd",
    [PS_ENDS_CSV] = "csv",
    [PS_ENDS_JSON] = "json",
    [PS_ENDS_JSON_LINES] = "jsonl|ndjson",
    [PS_ENDS_PCAP] = "pcap|cap",
    [PS_ENDS_PCAPNG] = "pcapng",
    [PS_ENDS_SVG] = "svg",
    [PS_ENDS_HTML] = "html|htm",
    [PS_ENDS_GML] = "gml",
    [PS_ENDS_GRAPHML] = "graphml|xml",
    [PS_ENDS_DOT] = "dot|gv",
};

ps_ending ps_ending_of(const char *path)
{
    if (!path)
        return PS_ENDS_UNKNOWN;
    const ps_compression *method = ps_compression_of(path);
    if (method && strcmp(method->ending, ".svgz") == 0)
        return PS_ENDS_SVG;
    size_t end = strlen(path) - (method ? strlen(method->ending) : 0), start = end;
    while (start > 0 && path[start - 1] != '.')
        start--;
    char ending[16] = "";
    if (start > 0 && end - start < sizeof ending)
        memcpy(ending, path + start, end - start);
    for (ps_ending e = PS_ENDS_FOREIGN; e < PS_COUNT_OF(endings); e++)
        if (ps_is_keyword(ending, endings[e]))
            return e;
    return PS_ENDS_UNKNOWN;
}
