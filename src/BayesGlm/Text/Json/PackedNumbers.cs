using System.Buffers.Text;
using System.Runtime.InteropServices;

namespace BayesGlm.Text.Json;

/// <summary>
/// Saves a bulky array as its little-endian bytes in base64, which takes half the room of its digits. The text is a
/// list of pieces, because one text has a limit.
/// </summary>
internal static class PackedNumbers
{
    /// <summary>A multiple of 3, so that only the last piece is padded.</summary>
    private const int NumbersInPiece = 3 << 14;

    public static void Packed<T>(this SavedWriter writer, string name, T[]? values)
        where T : unmanaged => writer.Texts(name, values?.Chunk(NumbersInPiece).Select(TextOf));

    /// <summary>Exactly so many numbers. Room is taken only once the text is known to hold them.</summary>
    public static T[] Packed<T>(this SavedValue saved, long count)
        where T : unmanaged
    {
        string[] pieces = saved.Items(piece => piece.Text());
        int size = Unsafe.SizeOf<T>();
        int[] lengths = Array.ConvertAll(pieces, piece => Base64.IsValid(piece, out int bytes) ? bytes : -1);
        if (lengths.Any(bytes => bytes < 0 || bytes % size != 0) || lengths.Sum(bytes => (long)bytes / size) != count)
        {
            throw Invalid();
        }

        var values = new T[count];
        Span<byte> rest = MemoryMarshal.AsBytes(values.AsSpan());
        foreach (string piece in pieces)
        {
            rest = Convert.TryFromBase64String(piece, rest, out int written) ? rest[written..] : throw Invalid();
        }

        SwapIfBigEndian(values);
        return values;

        GlmException Invalid() => saved.Invalid(Invariant($"{count} numbers of {size} bytes in base64"));
    }

    /// <inheritdoc cref="Packed{T}(SavedValue, long)"/>
    public static T[] FinitePacked<T>(this SavedValue saved, long count)
        where T : unmanaged, System.Numerics.INumberBase<T> =>
        saved.Packed<T>(count) is var values && Array.TrueForAll(values, T.IsFinite)
            ? values
            : throw saved.Invalid("finite numbers");

    /// <summary>
    /// The same, but if many are 0 only the others are written. A second member, whose name ends in "Mask", then has a
    /// bit for each number, from the lowest of each byte.
    /// </summary>
    public static void PackedSparsely<T>(this SavedWriter writer, string name, T[]? values)
        where T : unmanaged, System.Numerics.INumberBase<T>
    {
        T[]? others = values is null ? null : Array.FindAll(values, value => !T.IsZero(value));
        if (values is null || values.Length - others!.Length < Math.Max(values.Length / 8, NumbersInPiece))
        {
            writer.Packed(name, values);
            return;
        }

        byte[] mask = new byte[(values.Length + 7) / 8];
        for (int i = 0; i < values.Length; i++)
        {
            mask[i / 8] |= (byte)(T.IsZero(values[i]) ? 0 : 1 << (i % 8));
        }

        writer.Packed(name + "Mask", mask);
        writer.Packed(name, others);
    }

    /// <summary>Exactly so many finite numbers, from the object that holds them and any mask.</summary>
    public static T[] PackedSparsely<T>(this SavedValue owner, string name, long count)
        where T : unmanaged, System.Numerics.INumberBase<T>
    {
        if (owner.Optional(name + "Mask")?.Packed<byte>((count + 7) / 8) is not { } mask)
        {
            return owner[name].FinitePacked<T>(count);
        }

        if (count % 8 > 0 && mask[^1] >> (int)(count % 8) != 0)
        {
            throw owner[name + "Mask"].Invalid(Invariant($"a mask of {count} bits"));
        }

        T[] others = owner[name].FinitePacked<T>(mask.Sum(bits => (long)byte.PopCount(bits))), values = new T[count];
        for (int i = 0, next = 0; i < values.Length; i++)
        {
            values[i] = ((mask[i / 8] >> (i % 8)) & 1) == 1 ? others[next++] : T.Zero;
        }

        return values;
    }

    /// <summary>The piece is a copy, so it may be changed.</summary>
    private static string TextOf<T>(T[] piece)
        where T : unmanaged
    {
        SwapIfBigEndian(piece);
        return Convert.ToBase64String(MemoryMarshal.AsBytes(piece.AsSpan()));
    }

    private static void SwapIfBigEndian<T>(T[] values)
        where T : unmanaged
    {
        for (int i = 0; !BitConverter.IsLittleEndian && i < values.Length; i++)
        {
            MemoryMarshal.AsBytes(values.AsSpan(i, 1)).Reverse();
        }
    }
}
