using BayesGlm.Data.Streaming;
using BayesGlm.Parquet;
using ParquetSharp;

namespace BayesGlm;

/// <summary>Reads a <see cref="Dataset"/> from a Parquet file, or a <see cref="DataSource"/> from many.</summary>
public static class ParquetData
{
    /// <summary>
    /// Reads a file, several columns at a time. Nulls are missing values, and a member of a struct is named
    /// <c>struct.member</c>.
    /// </summary>
    /// <exception cref="GlmException">
    /// The file is not Parquet, is damaged, lacks a chosen column, or does not fit in memory.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Dataset Read(
        string path, ParquetOptions? options = null, CancellationToken cancellationToken = default)
    {
        // This gives .NET's own exceptions for a file that is absent or locked.
        File.OpenHandle(path).Dispose();
        int threads = Environment.ProcessorCount;
        return ParquetTable.Read(() => new ParquetFileReader(path), threads, options ?? new(), cancellationToken);
    }

    /// <summary>Reads a whole stream, which must be able to seek, and leaves it open.</summary>
    /// <inheritdoc cref="Read(string, ParquetOptions?, CancellationToken)" path="/exception"/>
    public static Dataset Read(
        Stream stream, ParquetOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return stream.CanSeek
            ? ParquetTable.Read(Open, threads: 1, options ?? new(), cancellationToken)
            : throw GlmException.Of(
                $"A Parquet file is read from its end, so the stream must be able to seek.",
                $"Copy it to a file or a MemoryStream.");

        ParquetFileReader Open() => new(stream, leaveOpen: true);
    }

    /// <summary>The rows of files that need not fit in memory. Only the columns that a model uses are read.</summary>
    /// <param name="pattern">
    /// A path, in which * and ? stand for parts of a name and ** for any folders. Files are taken in ordinal order.
    /// </param>
    public static DataSource Source(string pattern)
    {
        ArgumentException.ThrowIfNullOrEmpty(pattern);
        var files = new FileSet("parquet", pattern);
        return new(() => files.Partitions((path, name) => new ParquetPartition(path, name)), files);
    }
}
