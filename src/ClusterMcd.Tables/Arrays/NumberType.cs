using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterMcd.Tables.Arrays;

/// <summary>How a binary file stores a number.</summary>
/// <param name="Size">In bytes.</param>
/// <param name="FitsFloat">Whether single precision holds every such number exactly.</param>
/// <param name="Widen">Converts numbers in this machine's byte order.</param>
internal sealed record NumberType(int Size, bool FitsFloat, Action<ReadOnlySpan<byte>, Span<double>> Widen)
{
    public bool IsSwapped { get; private init; }

    /// <summary>Whether the stored bytes are this machine's floats.</summary>
    public bool IsFloat => Size == sizeof(float) && FitsFloat && !IsSwapped;

    /// <summary>From NumPy's code, such as &lt;f4. Null for what is no real number.</summary>
    public static NumberType? Parse(string code)
    {
        NumberType? type = code.TrimStart('<', '>', '|', '=') switch
        {
            "f2" => Of<Half>(fitsFloat: true),
            "f4" => Of<float>(fitsFloat: true),
            "f8" => Of<double>(fitsFloat: false),
            "i1" => Of<sbyte>(fitsFloat: true),
            "u1" => Of<byte>(fitsFloat: true),
            "i2" => Of<short>(fitsFloat: true),
            "u2" => Of<ushort>(fitsFloat: true),
            "i4" => Of<int>(fitsFloat: false),
            "u4" => Of<uint>(fitsFloat: false),
            "i8" => Of<long>(fitsFloat: false),
            "u8" => Of<ulong>(fitsFloat: false),
            _ => null,
        };
        return type is null ? null : type with { IsSwapped = code[0] == (BitConverter.IsLittleEndian ? '>' : '<') };
    }

    public static string Describe(string code) =>
        code.TrimStart('<', '>', '|', '=') switch
        {
            ['[', ..] => "records with named fields",
            ['O', ..] => "Python objects, as rows of unequal length do",
            ['U' or 'S', ..] => "text",
            ['c', ..] => "complex numbers",
            ['b', ..] => "true and false",
            ['M' or 'm', ..] => "dates or durations",
            _ => $"the type {Text.Quote(code)}",
        };

    /// <summary>Converts stored bytes, which it may change.</summary>
    public void Decode(Span<byte> stored, Span<double> numbers)
    {
        for (int start = 0; IsSwapped && start < stored.Length; start += Size)
            stored.Slice(start, Size).Reverse();
        Widen(stored, numbers);
    }

    private static NumberType Of<T>(bool fitsFloat)
        where T : unmanaged, INumber<T> => new(Unsafe.SizeOf<T>(), fitsFloat, Convert<T>);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(ReadOnlySpan<byte> stored, Span<double> numbers)
        where T : unmanaged, INumber<T>
    {
        ReadOnlySpan<T> source = MemoryMarshal.Cast<byte, T>(stored);
        for (int i = 0; i < source.Length; i++)
            numbers[i] = double.CreateTruncating(source[i]);
    }
}
