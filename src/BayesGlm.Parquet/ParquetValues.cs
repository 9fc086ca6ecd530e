using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using ParquetSharp;

namespace BayesGlm.Parquet;

/// <summary>
/// What a stored value stands for under its column's logical type. ParquetSharp's own readers stop at decimals of 28
/// digits, where Spark and DuckDB write 38, and wrap the members of a struct.
/// </summary>
internal static class ParquetValues
{
    private const int JulianDayOfEpoch = 2_440_588;

    private static readonly UTF8Encoding StrictUtf8 =
        new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    public static object OfInteger(long value, ulong unsigned, LogicalType type) => type switch
    {
        DateLogicalType => DateTime.UnixEpoch.AddDays(value),
        TimestampLogicalType stamp => DateTime.UnixEpoch + Span(value, stamp.TimeUnit),
        TimeLogicalType time => Span(value, time.TimeUnit),
        DecimalLogicalType number => Scaled(value, number.Scale),
        _ => unsigned,
    };

    /// <summary>The timestamps of Spark and Impala: nanoseconds, then a Julian day.</summary>
    public static DateTime OfInt96(Int96 value)
    {
        long nanoseconds = ((long)value.B << 32) | (uint)value.A;
        return DateTime.UnixEpoch.AddDays(value.C - JulianDayOfEpoch) + Span(nanoseconds, TimeUnit.Nanos);
    }

    public static unsafe object OfBytes(nint start, int length, LogicalType type)
    {
        var bytes = new ReadOnlySpan<byte>((void*)start, length);
        return type switch
        {
            DecimalLogicalType number =>
                Scaled(new BigInteger(bytes, isUnsigned: false, isBigEndian: true), number.Scale),
            UuidLogicalType => new Guid(bytes, bigEndian: true),
            Float16LogicalType => BinaryPrimitives.ReadHalfLittleEndian(bytes),
            _ => StrictUtf8.GetString(bytes),
        };
    }

    private static TimeSpan Span(long count, TimeUnit unit) => new(unit switch
    {
        TimeUnit.Millis => checked(count * TimeSpan.TicksPerMillisecond),
        TimeUnit.Micros => checked(count * TimeSpan.TicksPerMicrosecond),
        _ => count / TimeSpan.NanosecondsPerTick,
    });

    /// <summary>Parsing rounds once, where a division by a power of ten could round twice.</summary>
    private static object Scaled(BigInteger digits, int scale) =>
        scale == 0
            ? digits
            : (object)double.Parse(FormattableString.Invariant($"{digits}e-{scale}"), CultureInfo.InvariantCulture);
}
