using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace EpiLang.Runtime.Tables.Writing;

/// <summary>
/// Writes the shortest text that reads back as the same double. The text is that of .NET's own formatter, which is
/// several times slower, and is left only the rare cases.
/// </summary>
internal static class NumberText
{
    /// <summary>The room that the destination must have. Bytes past the end of the text may be overwritten.</summary>
    public const int MaxBytes = 32;

    /// <summary>Whole numbers below this size are written as integers, which is faster than as doubles.</summary>
    private const double MaxWrittenAsInteger = 1e15;

    /// <summary>So 0.0001 is written in full, and 0.00001 as 1E-05.</summary>
    private const int MinExponentWrittenInFull = -4;

    // Digits are handled in blocks of eight, one in each byte of a ulong, with the first in the lowest byte.
    private const int BlockDigits = 8;
    private const uint BlockBase = 100_000_000;
    private const ulong BlockOfZeros = 0x3030303030303030;

    /// <summary>Writes at the start of the destination, and returns the length of the text.</summary>
    public static int Put(double value, Span<byte> destination)
    {
        double size = Math.Abs(value);
        if (size < MaxWrittenAsInteger && value == Math.Floor(value))
            return PutInteger((long)value, destination);

        if (!ShortestDecimal.CanFind(size))
            return PutRareCase(value, destination);

        int signLength = value < 0 ? 1 : 0;
        destination[0] = (byte)'-';
        return signLength + PutFraction(ShortestDecimal.Find(size), destination[signLength..]);
    }

    // Inlined, the framework's buffers would be cleared for every number.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int PutRareCase(double value, Span<byte> destination)
    {
        Utf8Formatter.TryFormat(value, destination, out int length, default(StandardFormat));
        return length;
    }

    private static int PutInteger(long value, Span<byte> destination)
    {
        if (value is < 0 or >= BlockBase)
        {
            Utf8Formatter.TryFormat(value, destination, out int length);
            return length;
        }

        // The extra bit keeps the last digit of 0.
        ulong block = ToBlock((uint)value);
        int leadingZeros = BitOperations.TrailingZeroCount(block | (1UL << 63)) / 8;
        PutBlock(block >> (8 * leadingZeros), destination);
        return BlockDigits - leadingZeros;
    }

    /// <summary>The number is not whole, so it has digits after the point.</summary>
    private static int PutFraction(ShortestDecimal number, Span<byte> destination)
    {
        if (number.Exponent < MinExponentWrittenInFull)
            return PutScientific(number, destination);
        if (number.Exponent >= 0)
            return PutWithPoint(number.Digits, digitsBeforePoint: number.Exponent + 1, destination);

        PutBlock(0, destination);
        destination[1] = (byte)'.';
        int firstDigit = 1 - number.Exponent;
        return firstDigit + PutDigits(number.Digits, destination[firstDigit..]);
    }

    private static int PutScientific(ShortestDecimal number, Span<byte> destination)
    {
        int length = PutWithPoint(number.Digits, digitsBeforePoint: 1, destination);

        // An exponent has at least two digits.
        ReadOnlySpan<byte> start = number.Exponent > -10 ? "E-0"u8 : "E-"u8;
        start.CopyTo(destination[length..]);
        length += start.Length;
        return length + PutInteger(-number.Exponent, destination[length..]);
    }

    private static int PutWithPoint(ulong digits, int digitsBeforePoint, Span<byte> destination)
    {
        int count = PutDigits(digits, destination[1..]);
        for (int i = 0; i < digitsBeforePoint; i++)
            destination[i] = destination[i + 1];
        destination[digitsBeforePoint] = (byte)'.';
        return count > digitsBeforePoint ? count + 1 : digitsBeforePoint;
    }

    /// <summary>Writes 17 digits, and returns how many are left without the zeros at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PutDigits(ulong digits, Span<byte> destination)
    {
        uint firstNine = (uint)(digits / BlockBase);
        ulong middle = ToBlock(firstNine % BlockBase);
        ulong last = ToBlock((uint)(digits - (ulong)firstNine * BlockBase));
        destination[0] = (byte)('0' + firstNine / BlockBase);
        PutBlock(middle, destination[1..]);
        PutBlock(last, destination[(1 + BlockDigits)..]);

        int zeroBits = last == 0 ? 64 + BitOperations.LeadingZeroCount(middle) : BitOperations.LeadingZeroCount(last);
        return ShortestDecimal.DigitCount - zeroBits / 8;
    }

    /// <summary>
    /// Splits the number into halves, then quarters, then single digits. One multiplication divides all the parts at
    /// once: 10486 / 2^20 is near enough to 1/100, and 103 / 2^10 to 1/10.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong ToBlock(uint value)
    {
        ulong halves = value / 10_000 | ((ulong)(value % 10_000) << 32);
        ulong hundreds = ((halves * 10486) >> 20) & 0x0000007F0000007F;
        ulong quarters = hundreds | ((halves - 100 * hundreds) << 16);
        ulong tens = ((quarters * 103) >> 10) & 0x000F000F000F000F;
        return tens | ((quarters - 10 * tens) << 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PutBlock(ulong block, Span<byte> destination) =>
        BinaryPrimitives.WriteUInt64LittleEndian(destination, block + BlockOfZeros);
}
