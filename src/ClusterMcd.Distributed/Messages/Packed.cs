using System.Buffers;
using System.Runtime.InteropServices;
using Orleans.Serialization.Buffers;
using Orleans.Serialization.Cloning;
using Orleans.Serialization.Codecs;
using Orleans.Serialization.WireProtocol;

namespace ClusterMcd.Distributed.Messages;

/// <summary>
/// Many numbers as their bytes, in pooled memory. Orleans would write an array one number at a time and read it into fresh
/// pages, which takes longer than a pass over the rows. Disposing is optional.
/// </summary>
internal sealed class Packed(Memory<byte> bytes, IDisposable? owner = null) : IDisposable
{
    public Memory<byte> Bytes => bytes;

    public Span<double> Doubles => MemoryMarshal.Cast<byte, double>(bytes.Span);

    public Span<float> Floats => MemoryMarshal.Cast<byte, float>(bytes.Span);

    /// <summary>Its content is not cleared.</summary>
    public static Packed Rent(int count, int bytesEach = sizeof(double))
    {
        int length = checked(count * bytesEach);
        IMemoryOwner<byte> rented = MemoryPool<byte>.Shared.Rent(length);
        return new(rented.Memory[..length], rented);
    }

    public static Packed Of(ReadOnlySpan<double> values) => new(MemoryMarshal.AsBytes(values).ToArray());

    public void Dispose() => owner?.Dispose();
}

[RegisterSerializer, RegisterCopier]
internal sealed class PackedCodec : IFieldCodec<Packed>, IDeepCopier<Packed>
{
    public void WriteField<TBufferWriter>(ref Writer<TBufferWriter> writer, uint fieldIdDelta, Type? expectedType, Packed? value)
        where TBufferWriter : IBufferWriter<byte>
    {
        ReferenceCodec.MarkValueField(writer.Session);
        writer.WriteFieldHeader(fieldIdDelta, expectedType, typeof(Packed), WireType.LengthPrefixed);
        writer.WriteVarUInt32((uint)value!.Bytes.Length);
        writer.Write(value.Bytes.Span);
    }

    public Packed ReadValue<TInput>(ref Reader<TInput> reader, Field field)
    {
        ReferenceCodec.MarkValueField(reader.Session);
        var value = Packed.Rent((int)reader.ReadVarUInt32(), 1);
        reader.ReadBytes(value.Bytes.Span);
        return value;
    }

    public Packed DeepCopy(Packed? input, CopyContext context) => input!;
}
