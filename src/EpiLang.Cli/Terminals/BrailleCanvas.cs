namespace EpiLang.Cli.Terminals;

/// <summary>
/// A grid of characters to draw lines on. Each character is a Braille pattern of two dots across and four down, and
/// has one colour. Positions are in dots from the top left.
/// </summary>
internal sealed class BrailleCanvas(int rows, int columns)
{
    public const int DotsPerColumn = 2;
    public const int DotsPerRow = 4;

    /// <summary>Unicode orders the patterns from this one on, with one bit for each dot.</summary>
    private const char BlankPattern = '\u2800';

    /// <summary>The bit of each dot in a character, indexed [x, y].</summary>
    private static readonly int[,] DotBits =
    {
        { 0x01, 0x02, 0x04, 0x40 },
        { 0x08, 0x10, 0x20, 0x80 },
    };

    private readonly int[,] dots = new int[rows, columns];
    private readonly int[,] colours = new int[rows, columns];

    /// <summary>The colour is 0xRRGGBB, as in the palette.</summary>
    public void DrawLine(int fromX, int fromY, int toX, int toY, int colour)
    {
        int width = toX - fromX;
        int height = toY - fromY;
        int longerSide = Math.Max(Math.Abs(width), Math.Abs(height));
        int steps = Math.Max(1, longerSide);

        for (int k = 0; k <= steps; k++)
            DrawDot(fromX + width * k / steps, fromY + height * k / steps, colour);
    }

    public bool IsBlank(int row, int column) => dots[row, column] == 0;

    public char CharacterAt(int row, int column) => (char)(BlankPattern + dots[row, column]);

    /// <summary>The colour of the last line that was drawn through the character.</summary>
    public int ColourAt(int row, int column) => colours[row, column];

    private void DrawDot(int x, int y, int colour)
    {
        int row = y / DotsPerRow;
        int column = x / DotsPerColumn;
        dots[row, column] |= DotBits[x % DotsPerColumn, y % DotsPerRow];
        colours[row, column] = colour;
    }
}
