using Orleans.Serialization;

namespace ClusterMcd.Distributed.Messages;

/// <summary>Puts one message together from its pieces, which must come in order and speak of the same round.</summary>
internal sealed class Assembler<T>(Round round, Serializer serializer)
    where T : class
{
    private Packed? whole;

    public int Received { get; private set; }

    /// <summary>Uses up the piece, and returns the message once it is whole.</summary>
    public T? Add(Piece piece)
    {
        if (piece.Round != round || piece.Start != Received)
            throw new InvalidDataException("a message came for another shard or round than was asked.");
        Received = piece.End;
        using Packed part = piece.Content;
        if (part.Bytes.Length == piece.Length)
            return serializer.Deserialize<T>(part.Bytes);
        whole ??= Packed.Rent(piece.Length, 1);
        part.Bytes.CopyTo(whole.Bytes[piece.Start..]);
        if (Received < piece.Length)
            return null;
        using (whole)
            return serializer.Deserialize<T>(whole.Bytes);
    }
}
